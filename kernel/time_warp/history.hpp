#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/region.hpp"
#include "time_warp/ring.hpp"
#include "time_warp/state_saving/small_state.hpp"
#include "time_warp/state_saving/snapshot.hpp"

namespace weft::detail {

// One event that has been processed and has not committed.
struct Record {
  // Where an event's effects begin in the rings that hold them. They end where the next one's
  // begin.
  struct Effects {
    std::uint32_t local_sends;
    std::uint32_t remote_sends;
    std::uint32_t cancelled_timers;
  };

  Envelope* event;         // null once it is undone
  Snapshot* snapshot;      // the latest before the event; null if `before` stands in for one
  std::uint32_t previous;  // the same object's record before this one, if that is still here
  Effects effects;
  bool closes_snapshot;  // no later event will need it
  SmallState before;

  Time time() const { return event != nullptr ? event->key.time : -never; }
};

// What an undone event had done.
struct Undone {
  Envelope* event = nullptr;
  std::vector<Envelope*> local_sends;   // the envelopes themselves, pending or processed
  std::vector<Envelope*> remote_sends;  // which the caller must release
  std::vector<EventKey> cancelled_timers;
};

// All that one partition can still roll back: a ring of records in the order of processing. Each
// links to the same object's previous record, and those chains are the objects' input, state and
// output queues. Fossil collection only moves the ring's head, and never visits an idle object.
//
// Invariants: an object's chain is in event order; a record's saved state is alive, so every legal
// rollback has a target. A snapshot outlives its records while it is an object's open snapshot.
class History {
 public:
  explicit History(Region& region) : region_(region), pool_(region.pool()) {}
  History(const History&) = delete;
  ~History() { clear(); }

  const Ring<Record>& records() const { return records_; }
  const Ring<Envelope*>& remote_sends() const { return remote_sends_; }
  std::size_t bytes() const {
    return 2 * (records_.bytes() + local_sends_.bytes() + remote_sends_.bytes() +
                cancelled_timers_.bytes());
  }

  // The object's latest record, or null if all that it has processed has committed.
  Record* latest(Position object) {
    const std::uint32_t index = region_.objects()[object].last_record;
    if (index - records_.head() >= records_.size()) return nullptr;
    Record& record = records_[index];
    return record.event != nullptr && record.event->receiver == object ? &record : nullptr;
  }

  // These start the record of an event that is about to be processed. The first is for an object
  // with an open snapshot, the second for one with none whose state is small.
  void add(LogicalProcess& lp, Envelope* event) {
    Record& record = start_record(lp, event, lp.open_snapshot);
    record.snapshot->append(event);
    record.closes_snapshot = record.snapshot->is_full();
    if (record.closes_snapshot) lp.open_snapshot = nullptr;
  }
  void add_with_state(LogicalProcess& lp, Envelope* event) {
    start_record(lp, event, nullptr).before.save(lp);
  }

  // Add to the newest record. A local send belongs to its receiver; a remote one is kept here.
  void add_send(Envelope* sent, bool is_local) {
    local_sends_.push_if(is_local, sent);
    remote_sends_.push_if(!is_local, sent);
  }
  void add_cancelled_timer(const EventKey& timer) { cancelled_timers_.push() = timer; }

  // Takes out the object's latest record. Either its snapshot becomes the open one, and is still to
  // be restored, or there is none open and the state is back as it was. The result is valid until
  // the next call.
  const Undone& undo_latest(Position object);

  // Commits records from the head of the ring while they are below `floor`. Returns their number.
  std::uint32_t collect_fossils(const EventKey& floor);

  // Makes each object save its state at its next event, and frees what only served coasting.
  void close_snapshots();

  // Frees everything, as if it had committed.
  void clear();

 private:
  [[gnu::always_inline]] Record& start_record(LogicalProcess& lp, Envelope* event,
                                              Snapshot* snapshot) {
    const std::uint32_t previous = std::exchange(lp.last_record, records_.tail());
    Record& record = records_.push();
    record.event = event;
    record.snapshot = snapshot;
    record.previous = previous;
    record.effects = effects_end();
    event->status = Envelope::Status::processed;
    return record;
  }

  Record::Effects effects_end() const {
    return {local_sends_.tail(), remote_sends_.tail(), cancelled_timers_.tail()};
  }
  Record::Effects effects_from(std::uint32_t index) const {
    return index == records_.tail() ? effects_end() : records_[index].effects;
  }
  void drop_before(std::uint32_t index);

  Region& region_;
  Pool& pool_;
  Ring<Record> records_;
  Ring<Envelope*> local_sends_;
  // The items of these two are emptied when their record is undone.
  Ring<Envelope*> remote_sends_;
  Ring<std::optional<EventKey>> cancelled_timers_;
  Undone undone_;
};

}  // namespace weft::detail
