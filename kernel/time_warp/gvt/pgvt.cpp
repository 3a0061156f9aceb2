#include "time_warp/gvt/pgvt.hpp"

#include <algorithm>

namespace weft::detail {

Pgvt::Pgvt(Courier& courier, Time /*lookahead*/) : Gvt(courier) {
  if (courier.id() == 0) manager_.emplace(courier.partitions());
}

void Pgvt::hear(const Control& control) {
  if (const auto receipt = control.as<Receipt>()) {
    to_acknowledge_.emplace_back(control.from(), receipt->earliest);
  } else if (const auto acknowledgement = control.as<Acknowledgement>()) {
    unacknowledged_.erase(unacknowledged_.find(acknowledgement->earliest));
  } else if (const auto report = control.as<Report>()) {
    manage(control.from(), report->minimum);
    send(control.from(), ReportAcknowledgement{});
  } else if (control.as<ReportAcknowledgement>()) {
    take_report_acknowledgement();
  } else if (const auto broadcast = control.as<Broadcast>()) {
    take_broadcast(*broadcast);
  }
}

EventKey Pgvt::reported_minimum() const {
  return std::max(acknowledged_report_, report_under_way_.value_or(acknowledged_report_));
}

bool Pgvt::end_step(const EventKey& local, bool due) {
  for (const Courier::Outbox* box : courier().open_batches()) {
    if (box->envelopes == 0) continue;
    courier().post(box->to, Receipt{box->earliest});
    unacknowledged_.insert(box->earliest);
  }
  const EventKey minimum =
      unacknowledged_.empty() ? local : std::min(local, *unacknowledged_.begin());

  const bool set_back = minimum < acknowledged_report_;
  const bool holds_gvt_down = minimum > acknowledged_report_ && due && gvt_is_near();
  const bool reports = !report_under_way_ && (set_back || holds_gvt_down);
  if (reports) report(minimum);

  if (reported_minimum() <= minimum) {
    for (const auto& [sender, earliest] : to_acknowledge_) send(sender, Acknowledgement{earliest});
    to_acknowledge_.clear();
  }
  return reports;
}

// Whether GVT is likely to reach this partition's last report before a new one could arrive. The
// test uses the last report and not the present minimum: otherwise a partition that jumps far ahead
// would never report, and its old report would hold GVT down.
bool Pgvt::gvt_is_near() const {
  return estimate().gvt.time + round_trip_ * increment_ >= acknowledged_report_.time;
}

void Pgvt::report(const EventKey& minimum) {
  report_under_way_ = minimum;
  estimates_at_report_ = estimates();
  if (manager_) {
    manage(0, minimum);
    take_report_acknowledgement();
  } else {
    send(0, Report{minimum});
  }
}

void Pgvt::take_report_acknowledgement() {
  acknowledged_report_ = report_under_way_.value_or(acknowledged_report_);
  report_under_way_.reset();
  const auto broadcasts = static_cast<double>(estimates() - estimates_at_report_);
  round_trip_ += (std::max(broadcasts, 1.0) - round_trip_) / 4;
}

void Pgvt::manage(PartitionId from, const EventKey& minimum) {
  if (!manager_ || !manager_->take(from, minimum)) return;
  const Broadcast broadcast{manager_->gvt(), manager_->increment()};
  for (PartitionId to = 1; to < courier().partitions(); ++to) send(to, broadcast);
  take_broadcast(broadcast);
}

// A message under way may lie anywhere above GVT, so pGVT knows no better safe bound than that.
void Pgvt::take_broadcast(const Broadcast& broadcast) {
  adopt({broadcast.gvt, broadcast.gvt.time});
  increment_ = broadcast.increment;
}

}  // namespace weft::detail
