#pragma once

#include <cstdint>

#include "core/region.hpp"
#include "time_warp/history/input_queue.hpp"
#include "time_warp/history/output_queue.hpp"
#include "time_warp/state_saving/state_queue.hpp"

namespace weft::detail {

// All that one partition can still roll back: the input queue, the state queue and the output queue
// of each of its logical processes.
//
// Jefferson gives each logical process three lists of its own. Here they are views of one ring of
// records that the partition's logical processes share. Processing an event then appends to memory
// that is in the cache, and fossil collection only moves the ring's head, so it never visits an
// idle object.
//
// Invariant: a record's saved state is alive, so every legal rollback has a target.
class History {
 public:
  explicit History(Region& region)
      : region_(region), inputs_(region.objects()), states_(region), outputs_(region) {}
  History(const History&) = delete;
  ~History();

  const Ring<Record>& records() const { return inputs_.records(); }
  Record* latest(Position object) { return inputs_.latest(object); }
  StateQueue& states() { return states_; }
  const StateQueue& states() const { return states_; }
  OutputQueue& outputs() { return outputs_; }

  // A ring may be half empty, so its items count twice.
  std::size_t bytes() const { return 2 * (records().bytes() + outputs_.bytes()); }

  // Records an event that is about to be processed. The state queue must be ready for it.
  [[gnu::always_inline]] void add(LogicalProcess& lp, Envelope* event) {
    Record& record = inputs_.append(lp, event);
    record.output = outputs_.end();
    states_.save(lp, event, record.state);
  }

  // Takes the object's latest event out of all three queues. The result is valid until the next
  // call. The state is right again only after StateQueue::coast_forward.
  const Undone& undo_latest(Position object);

  // Commits records from the head of the ring while they are below `floor`. Returns their number.
  std::uint32_t collect_fossils(const EventKey& floor);
  // The time of the latest event below `floor` that has had a record.
  Time latest_below(const EventKey& floor) const;

  // Makes one object, or all, save the state anew at the next event, and frees what only served
  // coasting.
  void close_snapshot(Position object);
  void close_snapshots();

 private:
  OutputQueue::Mark output_from(std::uint32_t index) const {
    return index == records().tail() ? outputs_.end() : records()[index].output;
  }

  Region& region_;
  InputQueue inputs_;
  StateQueue states_;
  OutputQueue outputs_;
  Undone undone_;
  Time latest_collected_ = -never;
};

}  // namespace weft::detail
