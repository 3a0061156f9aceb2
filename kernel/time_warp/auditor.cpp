#include "time_warp/auditor.hpp"

#include <algorithm>

#include "core/audit.hpp"

namespace weft::detail {

Auditor::Auditor(Region& region, History& history)
    : region_(region),
      history_(history),
      latest_committed_(region.objects().last_event_time()),
      last_committed_(region.objects().lps().size(), EventKey::start_of(-never)) {}

void Auditor::on_estimate(const Estimate& estimate) {
  audit(estimate.gvt >= estimate_.gvt, "GVT fell", estimate.gvt);
  estimate_ = estimate;
}

void Auditor::on_arrival(const Envelope& envelope) const {
  audit(envelope.key >= estimate_.gvt, "a message arrived below GVT", envelope.key);
  audit(envelope.key.time >= estimate_.safe, "a message arrived below the safe bound",
        envelope.key);
}

void Auditor::on_execute(const Envelope& event) const {
  const EventKey& key = event.key;
  audit(key.send_time <= key.time, "an event is received before it was sent", key);
  audit(key >= estimate_.gvt, "an event ran below GVT", key);
  const Record* latest = history_.latest(event.receiver);
  audit(key > last_committed(event) && (latest == nullptr || key >= latest->event->key),
        "an object ran its events out of order", key);
}

void Auditor::on_undo(const Envelope& event) const {
  audit(event.key >= estimate_.gvt && event.key > last_committed(event),
        "a committed event was undone", event.key);
}

void Auditor::on_commit(const Envelope& event) {
  // An event that was certain commits at once, ahead of its object's older records.
  EventKey& last = last_committed_[region_.objects().index_of(event.receiver)];
  audit(event.key != last, "an event committed twice", event.key);
  last = std::max(last, event.key);
  latest_committed_ = std::max(latest_committed_, event.key.time);
}

std::uint32_t Auditor::on_collecting(const EventKey& floor) {
  const Ring<Record>& records = history_.records();
  std::uint32_t due = 0;
  for (std::uint32_t i = records.head(); i != records.tail(); ++i) {
    if (records[i].event == nullptr) continue;
    if (records[i].event->key >= floor) break;
    on_commit(*records[i].event);
    ++due;
  }
  return due;
}

void Auditor::on_collected(const EventKey& floor) const {
  const Ring<Record>& records = history_.records();
  if (records.size() == 0) return;
  // Every record passes through the head, so this looks at each that a collection has stopped at.
  const Record& oldest = records[records.head()];
  const KernelState& saved = oldest.state.kernel();
  audit(saved.now <= std::max(floor.time, latest_committed_) &&
            saved.id == region_.objects()[oldest.event->receiver].kernel.id &&
            (oldest.state.snapshot == nullptr ||
             std::ranges::count(oldest.state.snapshot->events(), oldest.event) == 1),
        "an object that has speculated has no state from before GVT", oldest.event->key);
}

}  // namespace weft::detail
