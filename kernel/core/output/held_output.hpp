#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <utility>

#include "core/output/output_merger.hpp"

namespace weft::detail {

// One partition's lines, rows and errors, from when an event makes them until it commits or is
// undone.
class HeldOutput {
 public:
  HeldOutput(OutputMerger& merger, std::size_t source) : merger_(merger), source_(source) {}

  // Keeps an event's output. `serial` is that of the event's envelope.
  void hold(Output output, std::uint32_t serial);
  // Drops the output of an event that has been undone.
  void withdraw(const EventKey& key, std::uint32_t serial);

  // Whether an event has failed and not been undone. Its object's state may be half changed, so
  // the partition executes nothing later than first_failure().
  bool has_failure() const { return !failures_.empty(); }
  const EventKey& first_failure() const { return *failures_.begin(); }

  // Whether an event has failed, or has called stop() and has yet to commit.
  bool may_end_run() const { return may_end_run_; }
  // The last time to be run, by the first call of stop() that has committed here, or `never`.
  Time stop_time() const { return committed_stop_.time; }
  // From now on, the first call of stop() that would end the run before `horizon`, committed or
  // not, counts as an unprocessed event that comes directly after its caller.
  void hold_floor_at_stops_before(Time horizon) { stops_matter_before_ = horizon; }
  bool holds_floor_at_stops() const { return stops_matter_before_ != -never; }
  // The key of that event, or the start of `never`.
  EventKey stop_floor() const;

  // Promises that every event of this partition below `floor` has been executed for good. If that
  // completes the output up to an error, RunError is thrown. The merger is told at once only if
  // some output is waiting, and otherwise at every 256th call, so this is cheap to call at every
  // step.
  void release(const EventKey& floor) {
    if (!(floor == announced_) &&
        (++unannounced_ >= 256 || !held_.empty() || merger_.held_bytes() != 0)) {
      release_now(floor);
    }
  }
  // The same promise, but the merger is always told at once.
  void release_now(const EventKey& floor);

  // True once an event with a warning has committed, so that later events need make none.
  const bool& has_warned() const { return has_warned_; }
  void note_committed(const Output& output) { has_warned_ = has_warned_ || output.warning; }

  std::size_t bytes() const { return bytes_; }

 private:
  struct Stop {
    EventKey caller;
    Time time = never;
    friend auto operator<=>(const Stop&, const Stop&) = default;
  };

  void forget_stop(const Output& output);

  OutputMerger& merger_;
  std::size_t source_;
  std::map<std::pair<EventKey, std::uint32_t>, Output> held_;
  std::multiset<EventKey> failures_;
  std::multiset<Stop> stops_;  // that have yet to commit
  Stop committed_stop_;
  Time stops_matter_before_ = -never;
  bool may_end_run_ = false;
  std::size_t bytes_ = 0;
  EventKey announced_ = EventKey::start_of(-never);
  int unannounced_ = 0;
  bool has_warned_ = false;
};

}  // namespace weft::detail
