// Jobs, the events that nodes exchange, and the line in which jobs wait.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <utility>

#include <weft/deque.hpp>
#include <weft/event.hpp>

namespace weft::models::queueing {

// As an event: the job arrives.
struct Job : EventOf<Job> {
  std::uint64_t number = 0;
  bool high = false;  // its priority class
  ObjectId home = 0;  // where it began
  Time began = 0;
  Time arrived = 0;                          // at its present node
  std::optional<Time> remaining;             // service still owed, while it is preempted
  std::map<ObjectId, std::uint64_t> visits;  // to the nodes that route by visit

  void fields(auto& visit) {
    visit("number", number);
    visit("high", high);
    visit("home", home);
    visit("began", began);
    visit("arrived", arrived);
    visit("remaining", remaining);
    visit("visits", visits);
  }
};

// From a station to its dispatcher: this many more servers are free.
struct Idle : EventOf<Idle> {
  std::uint64_t servers = 0;

  explicit Idle(std::uint64_t count = 1) : servers(count) {}
  void fields(auto& visit) { visit("servers", servers); }
};

// A node's timer. A station's names the service that ends.
struct Due : EventOf<Due> {
  std::uint64_t service = 0;

  explicit Due(std::uint64_t number = 0) : service(number) {}
  void fields(auto& visit) { visit("service", service); }
};

// A timer of this priority fires after every ordinary event of its instant.
inline constexpr Priority after_arrivals{1};

// Two first-come, first-served queues; `second` moves only while `first` is empty.
struct WaitingLine {
  Deque<Job> first;
  Deque<Job> second;

  bool empty() const { return first.empty() && second.empty(); }
  void join(Job job, bool ahead) { (ahead ? first : second).push_back(std::move(job)); }

  Job take() {
    Deque<Job>& queue = first.empty() ? second : first;
    Job job = std::move(queue.front());
    queue.pop_front();
    return job;
  }

  void fields(auto& visit) {
    visit("first", first);
    visit("second", second);
  }
};

}  // namespace weft::models::queueing
