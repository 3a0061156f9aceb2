#include "conservative/bounds_reduction.hpp"

namespace weft::detail {

void BoundsReduction::Report::merge(const Report& other) {
  bounds.merge(other.bounds);
  earliest_sent = std::min(earliest_sent, other.earliest_sent);
  in_transit += other.in_transit;
  overdue += other.overdue;
}

void BoundsReduction::note_sent(const Courier::Outbox& batch) {
  own_.in_transit += batch.envelopes;
  own_.earliest_sent = std::min(own_.earliest_sent, batch.earliest);
}

void BoundsReduction::note_received(const BatchTrailer& trailer) {
  if (trailer.round > round_) {
    received_early_ += trailer.events;
  } else {
    (trailer.round == round_ ? own_.in_transit : own_.overdue) -= trailer.events;
  }
}

void BoundsReduction::begin() {
  is_polled_ = true;
  for (const PartitionId child : group_.children()) courier_.post(child, Poll{});
}

std::optional<ConditionalBounds> BoundsReduction::hear(const Control& control) {
  if (const auto result = control.as<Result>()) return announce(result->bounds);
  if (const auto report = control.as<Report>()) {
    children_.merge(*report);
    ++children_heard_;
  } else if (control.as<Poll>()) {
    begin();
  }
  return std::nullopt;
}

std::optional<ConditionalBounds> BoundsReduction::report(const ConditionalBounds& own) {
  Report all = std::exchange(children_, {});
  own_.bounds = own;
  all.merge(own_);

  own_.overdue += own_.in_transit;
  own_.in_transit = -std::exchange(received_early_, 0);
  own_.earliest_sent = end_of_time;
  children_heard_ = 0;
  is_polled_ = false;
  ++round_;

  if (group_.is_head()) return announce(conclude(all));
  courier_.post(group_.parent(), all);
  return std::nullopt;
}

ConditionalBounds BoundsReduction::conclude(const Report& all) {
  if (all.overdue == 0) earliest_in_transit_ = end_of_time;
  if (all.in_transit != 0) earliest_in_transit_ = std::min(earliest_in_transit_, all.earliest_sent);
  ConditionalBounds result = all.bounds;
  result.merge({earliest_in_transit_, earliest_in_transit_});
  return result;
}

ConditionalBounds BoundsReduction::announce(const ConditionalBounds& result) {
  for (const PartitionId child : group_.children()) courier_.post(child, Result{result});
  return result;
}

}  // namespace weft::detail
