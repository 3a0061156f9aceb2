#pragma once

#include <cstdint>
#include <optional>

#include "base/counters.hpp"
#include "core/probe.hpp"
#include "core/region.hpp"
#include "time_warp/state_saving/small_state.hpp"
#include "time_warp/state_saving/snapshot.hpp"
#include "time_warp/tuning.hpp"

namespace weft::detail {

// An entry of the state queue: how to get back the state from just before one processed event.
struct SavedState {
  Snapshot* snapshot;    // the latest before the event; null if `small` holds the state itself
  bool closes_snapshot;  // no later event will need that snapshot
  SmallState small;

  const KernelState& kernel() const {
    return snapshot != nullptr ? snapshot->kernel : small.kernel();
  }
};

// The state queues of one partition's logical processes, and the only interface to state saving.
// For each object it chooses one of three ways:
//
//   - A small plain state is copied into the entry of every event (SmallState).
//   - Any other is saved once in each state period, and a rollback coasts forward (Snapshot).
//   - An object that is too costly to copy, or must never run early, is not saved at all. It waits
//     until its event is certain.
//
// The entries lie in the records of the InputQueue. An object's *open* snapshot is the one to which
// its next event will be added.
class StateQueue {
 public:
  enum class Verdict {
    ready,
    wait_for_safe_bound,  // which will soon pass the event, so a save would not pay
    wait_until_certain    // however long that takes
  };

  explicit StateQueue(Region& region);

  // Makes sure that save() can be called for the object's next event, or says why not. Throws
  // RunError if the state cannot be copied.
  Verdict prepare(LogicalProcess& lp, bool short_of_memory) {
    if (lp.open_snapshot != nullptr || lp.plain_bytes < small_below_) [[likely]] {
      return Verdict::ready;
    }
    return open_snapshot(lp, short_of_memory);
  }

  // Fills in the entry for an event that is about to be processed.
  [[gnu::always_inline]] void save(LogicalProcess& lp, Envelope* event, SavedState& entry) {
    entry.snapshot = lp.open_snapshot;
    if (entry.snapshot == nullptr) {
      entry.small.save(lp);
      ++states_saved_;
      return;
    }
    entry.snapshot->append(event);
    entry.closes_snapshot = entry.snapshot->is_full();
    if (entry.closes_snapshot) note_closed(lp);
  }

  // A rollback calls undo() for each of an object's undone events, latest first, and then
  // coast_forward(), after which the state is as it was before the earliest of them.
  void undo(LogicalProcess& lp, const SavedState& entry);
  // Says whether coasting took so long that the open snapshot had better be closed.
  bool coast_forward(LogicalProcess& lp);

  // Frees what a committed event's entry holds. That includes the event, unless a snapshot needs
  // it.
  void commit(const SavedState& entry, Envelope* event) {
    if (entry.snapshot == nullptr) {
      release_envelope(pool_, event);
    } else if (entry.closes_snapshot) {
      entry.snapshot->release(pool_);
    }
  }

  // Adds no more events to the object's open snapshot. `latest` is its newest entry, or null.
  void close(LogicalProcess& lp, SavedState* latest);
  bool has_open_snapshots() const { return open_snapshots_ != 0; }

  // An event has run with no saved state, after the verdict wait_until_certain.
  void note_waited(LogicalProcess& lp);

  // The nanoseconds that rollbacks have spent on restoring snapshots and coasting, roughly.
  double restoring_nanoseconds() const { return restoring_; }

  void attach(Probe& probe) { probe_ = &probe; }
  void report(Counters& counters) const;

 private:
  [[gnu::noinline]] Verdict open_snapshot(LogicalProcess& lp, bool short_of_memory);
  Verdict judge(LogicalProcess& lp, StateCost& cost, std::size_t bytes);
  void take_snapshot(LogicalProcess& lp, std::uint32_t period, StateCost* cost);
  void note_closed(LogicalProcess& lp) {
    lp.open_snapshot = nullptr;
    --open_snapshots_;
  }
  [[noreturn]] void fail_to_copy(const LogicalProcess& lp) const;

  Region& region_;
  Pool& pool_;
  Tuning& tuning_;
  const std::optional<std::uint32_t> fixed_period_;
  const std::uint16_t small_below_;  // a plain state of fewer bytes is saved as a SmallState
  const bool is_timed_;
  std::size_t open_snapshots_ = 0;
  Probe* probe_ = nullptr;

  // Measuring a large state takes time too, so a waiting object is judged anew only after this many
  // more nanoseconds of waiting.
  double until_next_judgement_ = 0;
  StateCost* last_too_costly_ = nullptr;

  double restoring_ = 0;
  std::uint64_t states_saved_ = 0;
  std::uint64_t coasted_ = 0;
  std::uint64_t waited_ = 0;
  std::uint32_t longest_period_ = 1;
};

}  // namespace weft::detail
