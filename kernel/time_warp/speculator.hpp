#pragma once

#include <cstdint>

#include "core/probe.hpp"
#include "core/region.hpp"
#include "time_warp/auditor.hpp"
#include "time_warp/cancellation/cancellation.hpp"
#include "time_warp/history/history.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// Executes events so that they can be undone, undoes them, and commits them. The
// TimeWarpPartition decides when to do each.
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
  // Executes it and keeps a record. The state queue must be ready for it.
  void execute(LogicalProcess& lp, Envelope* event);
  void annihilate(Envelope* antimessage);

  // Gives the courier what `execute` has sent to other partitions since the last call. A step must
  // end with this. It is quicker to post them together than one by one.
  void post_sends();

  bool holds_lazy_sends() const { return cancellation_.holds_any(); }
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

  History& history() { return history_; }
  const History& history() const { return history_; }
  // Null unless the audit is on.
  Auditor* auditor() const { return auditor_.get(); }
  std::uint64_t executed() const { return executed_; }
  std::uint64_t undone() const { return undone_; }

  void attach(Probe& probe) {
    probe_ = &probe;
    history_.states().attach(probe);
  }
  void report(Counters& counters) const;

 private:
  void deliver(Envelope* sent);
  bool absorb_repeat(Envelope* sent);
  void keep_rare_effects(const Envelope& event);
  bool roll_back(Position object, const EventKey& straggler);

  Region& region_;
  Courier& courier_;
  History history_;
  Cancellation cancellation_;
  std::unique_ptr<Auditor> auditor_;
  Probe* probe_ = nullptr;
  std::uint32_t first_unposted_ = history_.outputs().remote_sends().tail();

  std::uint64_t executed_ = 0;
  std::uint64_t undone_ = 0;
  std::uint64_t rollbacks_ = 0;
};

// These two run for each event, and are inlined into the partition's loop.

[[gnu::always_inline]] inline void Speculator::execute(LogicalProcess& lp, Envelope* event) {
  history_.add(lp, event);
  region_.pop();
  ++executed_;
  region_.execute(lp, *event);
  hand_over(
      region_.pool(),
      region_.executor().sends(), [this](Envelope * sent) __attribute__((always_inline)) {
        deliver(sent);
      });
  if (region_.executor().has_rare_effects()) [[unlikely]] {
    keep_rare_effects(*event);
  }
}

[[gnu::always_inline]] inline void Speculator::deliver(Envelope* sent) {
  if (cancellation_.holds_any() && absorb_repeat(sent)) return;
  history_.outputs().add_send(sent, region_.push_if_local(sent));
}

}  // namespace weft::detail
