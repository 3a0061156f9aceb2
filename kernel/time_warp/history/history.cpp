#include "time_warp/history/history.hpp"

#include <algorithm>

namespace weft::detail {

History::~History() {
  collect_fossils(EventKey::start_of(never));
  close_snapshots();
}

const Undone& History::undo_latest(Position object) {
  LogicalProcess& lp = region_.objects()[object];
  const Record& record = records()[lp.last_record];
  outputs_.take(record.output, output_from(lp.last_record + 1), undone_);
  states_.undo(lp, record.state);
  undone_.event = inputs_.remove_latest(lp);
  return undone_;
}

std::uint32_t History::collect_fossils(const EventKey& floor) {
  Ring<Record>& records = inputs_.records();
  const std::uint32_t tail = records.tail();
  std::uint32_t committed = 0;
  std::uint32_t index = records.head();
  Time latest = latest_collected_;
  for (; index != tail; ++index) {
    const Record& record = records[index];
    if (record.event == nullptr) continue;
    if (!(record.event->key < floor)) break;
    ++committed;
    latest = std::max(latest, record.event->key.time);
    states_.commit(record.state, record.event);
  }
  if (index == records.head()) return 0;
  latest_collected_ = latest;
  outputs_.commit_before(output_from(index));
  records.drop_before(index);
  return committed;
}

Time History::latest_below(const EventKey& floor) const {
  Time latest = latest_collected_;
  for (std::uint32_t i = records().head(); i != records().tail(); ++i) {
    const Envelope* event = records()[i].event;
    if (event != nullptr && event->key < floor) latest = std::max(latest, event->key.time);
  }
  return latest;
}

void History::close_snapshot(Position object) {
  Record* record = latest(object);
  states_.close(region_.objects()[object], record != nullptr ? &record->state : nullptr);
}

void History::close_snapshots() {
  for (Position object = region_.world().placement.first(region_.id());
       states_.has_open_snapshots(); ++object) {
    if (region_.objects()[object].open_snapshot != nullptr) close_snapshot(object);
  }
}

}  // namespace weft::detail
