#pragma once

#include <cstdint>

#include "core/probe.hpp"
#include "core/region.hpp"
#include "time_warp/auditor.hpp"
#include "time_warp/cancellation/cancellation.hpp"
#include "time_warp/history.hpp"
#include "time_warp/state_saving/state_period.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// Executes events so that they can be undone, undoes them, and commits them. It knows how; the
// partition decides when.
class Speculator {
 public:
  Speculator(Region& region, Courier& courier);

  // Each of these takes the envelope at the front of the region's pending set.

  // Whether its receiver has already processed a later event.
  bool is_straggler(const Envelope& event) {
    if (event.key.time > region_.objects()[event.receiver].kernel.now) [[likely]] {
      return false;
    }
    const Record* latest = history_.latest(event.receiver);
    return latest != nullptr && event.key < latest->event->key;
  }
  // Rolls the receiver back to just before it.
  void roll_back_before(const Envelope& straggler);
  // Whether it may run with no record, if it is certain.
  bool can_skip_history(const Envelope& event) const {
    return region_.objects()[event.receiver].open_snapshot == nullptr && !cancellation_.holds_any();
  }
  // `thrifty` keeps no events for coasting.
  void execute(Envelope* event, bool thrifty);
  void annihilate(Envelope* antimessage);

  // Gives the courier what `execute` has sent to other partitions since the last call. A step must
  // end with this. It is quicker to post them together than one by one.
  void post_sends();

  // Cancels the sends held lazily whose causes are below `next`, and says whether there were any.
  bool cancel_missed(const EventKey& next) {
    return cancellation_.holds_any() && cancellation_.cancel_missed(next);
  }

  // Fossil collection: nothing below `floor` will be undone.
  void commit(const EventKey& floor);
  // Undoes every event from `from` on, and frees all that only speculation needed.
  void undo_from(const EventKey& from);
  // Whether an event that ran far too early keeps records below `floor` from being collected.
  bool is_pinned(const EventKey& floor) const;
  // Undoes what lies beyond the end of the leg, and commits the rest.
  void finish(Time horizon);

  const History& history() const { return history_; }
  // Null unless the audit is on.
  Auditor* auditor() const { return auditor_.get(); }
  std::uint64_t executed() const { return executed_; }
  std::uint64_t undone() const { return undone_; }

  void attach(Probe& probe) { probe_ = &probe; }
  void report(Counters& counters) const;

 private:
  [[gnu::noinline]] void take_snapshot(LogicalProcess& lp, std::uint32_t period);
  [[gnu::noinline]] void execute_and_measure(LogicalProcess& lp, const Envelope& event);
  void deliver(Envelope* sent);
  bool absorb_repeat(Envelope* sent);
  void keep_rare_effects(const Envelope& event);
  bool roll_back(Position object, const EventKey& straggler);
  void coast_forward(LogicalProcess& lp);
  [[noreturn]] void fail_to_copy(const LogicalProcess& lp, const std::exception& error) const;

  Region& region_;
  Courier& courier_;
  History history_;
  Cancellation cancellation_;
  StatePeriod state_period_;
  std::unique_ptr<Auditor> auditor_;
  Probe* probe_ = nullptr;
  std::uint32_t first_unposted_ = history_.remote_sends().tail();

  std::uint64_t executed_ = 0;
  std::uint64_t undone_ = 0;
  std::uint64_t coasted_ = 0;
  std::uint64_t rollbacks_ = 0;
  std::uint64_t states_saved_ = 0;
};

// These two run for each event, and are inlined into the partition's loop.

[[gnu::always_inline]] inline void Speculator::execute(Envelope* event, bool thrifty) {
  LogicalProcess& lp = region_.objects()[event->receiver];
  const std::uint32_t period = thrifty ? 1 : state_period_.events();
  if (lp.open_snapshot == nullptr && period == 1 && SmallState::can_hold(lp)) {
    region_.pop();
    history_.add_with_state(lp, event);
    ++states_saved_;
  } else {
    if (lp.open_snapshot == nullptr) take_snapshot(lp, period);
    region_.pop();
    history_.add(lp, event);
  }

  if (++executed_ % StatePeriod::events_per_sample == 0) [[unlikely]] {
    execute_and_measure(lp, *event);
  } else {
    region_.executor().execute(lp, *event);
  }
  for (Envelope* sent : region_.executor().sends()) deliver(sent);
  if (region_.executor().has_rare_effects()) [[unlikely]] {
    keep_rare_effects(*event);
  }
}

[[gnu::always_inline]] inline void Speculator::deliver(Envelope* sent) {
  if (cancellation_.holds_any() && absorb_repeat(sent)) return;
  history_.add_send(sent, region_.push_if_local(sent));
}

}  // namespace weft::detail
