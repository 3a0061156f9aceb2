#include "time_warp/gvt/mattern.hpp"

#include <algorithm>

namespace weft::detail {

Mattern::Mattern(Courier& courier, Time lookahead)
    : Gvt(courier),
      lookahead_(lookahead),
      first_child_(std::min(courier.id() * fan_out + 1, courier.partitions())),
      end_child_(std::min(first_child_ + fan_out, courier.partitions())) {}

void Mattern::hear(const Control& control) {
  if (const auto colour = control.as<Colour>()) {
    --in_transit(colour->round);
  } else if (const auto new_poll = control.as<Poll>()) {
    poll(new_poll->round);
  } else if (const auto child = control.as<Report>()) {
    add(*child);
    --children_awaited_;
  } else if (const auto result = control.as<Result>()) {
    conclude(result->estimate);
  } else if (const auto wish = control.as<Request>(); wish && wish->round == round_) {
    request();
  }
}

bool Mattern::end_step(const EventKey& local, bool due) {
  colour_batches();
  const bool reports = polled_ && children_awaited_ == 0;
  if (reports) report(local);
  // A round can raise GVT only if some partition has advanced past its last report.
  if (due && local > reported_ && (is_root() || !polled_)) request();
  if (is_root() && requested_ && !polled_) poll(round_ + 1);
  return reports;
}

bool Mattern::is_relaying() const {
  if (first_child_ == end_child_) return false;
  const auto is_for_child = [this](const Courier::Outbox* box) {
    return box->to >= first_child_ && box->to < end_child_;
  };
  return (polled_ && children_awaited_ == 0) ||
         std::ranges::any_of(courier().open_batches(), is_for_child);
}

void Mattern::colour_batches() {
  for (const Courier::Outbox* box : courier().open_batches()) {
    if (box->envelopes == 0) continue;
    courier().post(box->to, Colour{round_});
    ++in_transit(round_);
    earliest_sent_ = std::min(earliest_sent_, box->earliest);
  }
}

void Mattern::poll(std::uint32_t round) {
  if (round != round_) {
    round_ = round;
    in_transit(round + 2) = 0;
    earliest_sent_ = EventKey::start_of(never);
    requested_ = false;
  }
  polled_ = true;
  reported_minimum_ = EventKey::start_of(-never);
  subtree_ = {};
  children_awaited_ = end_child_ - first_child_;
  for (PartitionId child = first_child_; child != end_child_; ++child) send(child, Poll{round});
}

void Mattern::add(const Report& report) {
  subtree_.in_transit += report.in_transit;
  subtree_.least.gvt = std::min(subtree_.least.gvt, report.least.gvt);
  subtree_.least.safe = std::min(subtree_.least.safe, report.least.safe);
}

void Mattern::report(const EventKey& local) {
  // Whatever is sent or cancelled from now on has a cause at `local` or later.
  reported_ = std::min(local, earliest_sent_);
  const Time safe = std::min(std::max(local.time, 0.0) + lookahead_, earliest_sent_.time);
  add({in_transit(round_ - 1), {reported_, safe}});
  polled_ = false;

  if (!is_root()) {
    reported_minimum_ = local;
    send(parent(), subtree_);
  } else if (subtree_.in_transit == 0) {
    conclude(subtree_.least);
  } else {
    poll(round_);
  }
}

void Mattern::conclude(const Estimate& estimate) {
  adopt(estimate);
  reported_minimum_ = EventKey::start_of(-never);
  for (PartitionId child = first_child_; child != end_child_; ++child) {
    send(child, Result{estimate});
  }
}

void Mattern::request() {
  if (!std::exchange(requested_, true) && !is_root()) send(parent(), Request{round_});
}

}  // namespace weft::detail
