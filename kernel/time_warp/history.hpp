#pragma once

#include <cstdint>
#include <vector>

#include "core/region.hpp"
#include "time_warp/ring.hpp"
#include "time_warp/snapshot.hpp"

namespace weft::detail {

// One event that has been processed and has not committed.
struct Record {
  Envelope* event;         // null once it is undone
  Snapshot* snapshot;      // the latest before the event
  std::uint32_t previous;  // the same object's record before this one, if that is still here
  // Where its effects begin; they end where the next record's begin.
  std::uint32_t first_local;
  std::uint32_t first_owned;
  bool closes_snapshot;  // no later event will need it

  Time time() const { return event != nullptr ? event->key.time : -never; }
};

// What an undone event had done.
struct Undone {
  Envelope* event = nullptr;
  std::vector<Envelope*> local_sends;   // the envelopes themselves, pending or processed
  std::vector<Envelope*> remote_sends;  // copies, which the caller must release
  std::vector<EventKey> cancelled_timers;
};

// All that one partition can still roll back: a ring of records in the order of processing. Each
// links to the same object's previous record, and those chains are the objects' input, state and
// output queues. Fossil collection only moves the ring's head, and never visits an idle object.
//
// Invariants: an object's chain is in event order; a record's snapshot is alive, so every legal
// rollback has a target. A snapshot outlives its records while it is an object's open snapshot.
class History {
 public:
  explicit History(Region& region) : region_(region), pool_(region.pool()) {}
  History(const History&) = delete;
  ~History() { clear(); }

  const Ring<Record>& records() const { return records_; }
  std::size_t bytes() const {
    return 2 * (records_.size() * sizeof(Record) + (local_.size() + owned_.size()) * sizeof(void*));
  }

  // The object's latest record, or null if all that it has processed has committed.
  Record* latest(Position object) {
    const std::uint32_t index = region_.objects()[object].last_record;
    if (index - records_.head() >= records_.size()) return nullptr;
    Record& record = records_[index];
    return record.event != nullptr && record.event->receiver == object ? &record : nullptr;
  }

  // Starts the record of an event that is about to be processed. The object has an open snapshot.
  void add(ObjectSlot& slot, Envelope* event) {
    Snapshot* snapshot = slot.open_snapshot;
    snapshot->append(event);
    const bool closes = snapshot->is_full();
    slot.open_snapshot = closes ? nullptr : snapshot;
    const std::uint32_t previous = std::exchange(slot.last_record, records_.tail());
    records_.push({event, snapshot, previous, local_.tail(), owned_.tail(), closes});
    event->status = Envelope::Status::processed;
  }

  // Add to the newest record. A local send belongs to its receiver; the others are kept here.
  void add_local_send(Envelope* sent) { local_.push(sent); }
  void add_remote_send(Envelope* copy) { owned_.push(copy); }
  void add_cancelled_timer(const EventKey& timer);

  // Takes out the object's latest record, and makes its snapshot the open one. The result is valid
  // until the next call.
  const Undone& undo_latest(Position object);

  // Commits records from the head of the ring while they are below `floor`. Returns their number.
  std::uint32_t collect_fossils(const EventKey& floor);

  // Makes each object save its state at its next event, and frees what only served coasting.
  void close_snapshots();

  // Frees everything, as if it had committed.
  void clear();

 private:
  void drop_before(std::uint32_t index);

  Region& region_;
  Pool& pool_;
  Ring<Record> records_;
  Ring<Envelope*> local_;
  // Copies of remote sends, and an antimessage for each timer cancelled. Null once undone.
  Ring<Envelope*> owned_;
  Undone undone_;
};

}  // namespace weft::detail
