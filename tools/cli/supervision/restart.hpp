// Starting a run again in a fresh image of the same process, after a crash that speculation may
// have caused. The program is executed anew with its command line, and finds what it must know in a
// file in memory, whose descriptor an environment variable names.
#pragma once

#include <sched.h>
#include <sys/types.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <weft/types.hpp>

#include "job/launch.hpp"

namespace weft::detail {

// What one image of the process tells the next.
struct RestartRecord {
  std::uint32_t restarts = 0;
  // The objects that must now wait until their events are certain. After a crash in one more, the
  // run is sequential.
  std::array<ObjectId, 3> waiting_objects = {};
  std::uint32_t waiting_count = 0;
  bool is_sequential = false;
  bool has_saved = false;          // checkpoint.file is this run's, and the place to go on from
  std::uint64_t inputs_stamp = 0;  // changes if an input file does
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

  // Counts a restart that `object` caused, or an unknown object, and speculates less from now on.
  void blame(std::optional<ObjectId> object);
};

struct Handover {
  RestartRecord record;
  std::string config;  // as first read, since a pipe cannot be read again and a file may change
  RunStatus::Outputs outputs = {};
};

// What the image before left for this one, if there was one. It can be taken once.
std::optional<Handover> take_handover();

// Makes ready all that a restart needs, so that a damaged process has only system calls to make.
class Restarter {
 public:
  // Call it on the main thread, whose attributes the next image gets.
  explicit Restarter(std::string_view config);
  Restarter(const Restarter&) = delete;
  ~Restarter();

  // Returns only if it fails. Safe in a signal handler, on any thread.
  void restart(const RestartRecord& record, const RunStatus::Outputs& outputs) const;

 private:
  int handover_ = -1;
  std::size_t config_bytes_;
  std::vector<std::string> arguments_;
  std::vector<std::string> environment_;
  std::vector<char*> argument_pointers_;
  std::vector<char*> environment_pointers_;
  std::array<char, 16> process_name_ = {};
  sigset_t blocked_signals_ = {};
  cpu_set_t cores_ = {};
  int parent_death_signal_ = 0;
};

}  // namespace weft::detail
