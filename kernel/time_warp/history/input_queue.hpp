#pragma once

#include <cstdint>
#include <utility>

#include "core/object_table.hpp"
#include "time_warp/history/output_queue.hpp"
#include "time_warp/history/ring.hpp"
#include "time_warp/state_saving/state_queue.hpp"

namespace weft::detail {

// One event that has been processed and has not committed.
struct Record {
  Envelope* event;         // null once it is undone
  std::uint32_t previous;  // the same object's record before this one, if that is still here
  OutputQueue::Mark output;
  SavedState state;

  Time time() const { return event != nullptr ? event->key.time : -never; }
};

// The processed part of the input queues of one partition's logical processes; the unprocessed part
// is the region's PendingSet. It is one ring of records in the order of processing, and a logical
// process's own queue is the chain of its records through that ring.
//
// Invariant: each chain is in event order.
class InputQueue {
 public:
  explicit InputQueue(const ObjectTable& objects) : objects_(objects) {}

  Ring<Record>& records() { return records_; }
  const Ring<Record>& records() const { return records_; }

  // The object's latest record, or null if all that it has processed has committed.
  Record* latest(Position object) {
    const std::uint32_t index = objects_[object].last_record;
    if (index - records_.head() >= records_.size()) return nullptr;
    Record& record = records_[index];
    return record.event != nullptr && record.event->receiver == object ? &record : nullptr;
  }

  // The caller fills in the record's `output` and `state`.
  [[gnu::always_inline]] Record& append(LogicalProcess& lp, Envelope* event) {
    Record& record = records_.push();
    record.previous = std::exchange(lp.last_record, records_.tail() - 1);
    record.event = event;
    event->status = Envelope::Status::processed;
    return record;
  }

  // Empties the object's latest record, and returns its event.
  Envelope* remove_latest(LogicalProcess& lp) {
    const std::uint32_t index = lp.last_record;
    Record& record = records_[index];
    // A link that is older than the ring may have wrapped around to point anywhere in it.
    const bool links_back = record.previous - records_.head() < index - records_.head();
    lp.last_record = links_back ? record.previous : index;
    record.event->status = Envelope::Status::pending;
    return std::exchange(record.event, nullptr);
  }

 private:
  const ObjectTable& objects_;
  Ring<Record> records_;
};

}  // namespace weft::detail
