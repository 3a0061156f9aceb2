#pragma once

#include <cstdint>
#include <functional>
#include <vector>

// Time Warp as Frey, Radhakrishnan, Carter, Wilsey and Alexander specify it, in section 4 of "A
// Formal Specification and Verification Framework for Time Warp-Based Parallel Simulation". It has
// the paper's names and plain lists, never forgets anything, and shares no code with the kernel.
namespace weft::test::specification {

struct Message {
  double recv_time = 0;
  double send_time = 0;
  std::uint32_t destination = 0;
  std::uint32_t source = 0;
  bool positive = true;
  std::uint64_t body = 0;

  friend bool operator==(const Message&, const Message&) = default;
};
using List = std::vector<Message>;

struct ProcessState {
  double lvt = 0;
  std::uint64_t variables = 0;
};

// The paper's Process and ProcessOutput in one. It takes all the inputs of one instant, in any
// order, changes the variables and returns what it sends.
using Process = std::function<List(const List& inputs, std::uint64_t& variables)>;

// Adds a message, unless its opposite is there: then both vanish.
void sign_insert(const Message& message, List& list);

struct SimObjState {
  List input_list;
  List output_list;
  std::vector<ProcessState> state_list{{}};  // oldest first; the last is the current state
  List ether;

  // All the inputs at the earliest time after the current state's.
  List current_input_events() const;
  void execute(const Process& process);
  // Takes in messages, and says whether it had to roll back for them.
  bool insert_events_check(const List& messages);
};

struct SimulationSnapshot {
  List comm_manager;
  std::vector<SimObjState> processes;
  int rollbacks = 0;

  double gvt() const;
  // ValidSystem?: each object has a state for every instant it has run, and one from before GVT.
  bool is_valid() const;
  // TimeWarpSimulation, up to `end_time`. A message for which `is_late` says so stays in transit.
  void advance(const Process& process, double end_time, const std::function<bool()>& is_late);
};

}  // namespace weft::test::specification
