#include "conservative/survey.hpp"

namespace weft::detail {

void Survey::Report::merge(const Report& other) {
  outlook.merge(other.outlook);
  earliest_sent = std::min(earliest_sent, other.earliest_sent);
  in_transit += other.in_transit;
  overdue += other.overdue;
}

void Survey::note_sent(const Courier::Outbox& batch) {
  own_.in_transit += batch.envelopes;
  own_.earliest_sent = std::min(own_.earliest_sent, batch.earliest);
}

void Survey::note_received(const Seal& seal) {
  if (seal.round > round_) {
    received_early_ += seal.events;
  } else {
    (seal.round == round_ ? own_.in_transit : own_.overdue) -= seal.events;
  }
}

void Survey::begin() {
  is_asked_ = true;
  for (const PartitionId child : group_.children()) courier_.post(child, Question{});
}

std::optional<Outlook> Survey::hear(const Control& control) {
  if (const auto verdict = control.as<Verdict>()) return announce(verdict->outlook);
  if (const auto report = control.as<Report>()) {
    children_.merge(*report);
    ++children_heard_;
  } else if (control.as<Question>()) {
    begin();
  }
  return std::nullopt;
}

std::optional<Outlook> Survey::report(const Outlook& own) {
  Report all = std::exchange(children_, {});
  own_.outlook = own;
  all.merge(own_);

  own_.overdue += own_.in_transit;
  own_.in_transit = -std::exchange(received_early_, 0);
  own_.earliest_sent = end_of_time;
  children_heard_ = 0;
  is_asked_ = false;
  ++round_;

  if (group_.is_head()) return announce(judge(all));
  courier_.post(group_.parent(), all);
  return std::nullopt;
}

Outlook Survey::judge(const Report& all) {
  if (all.overdue == 0) earliest_in_transit_ = end_of_time;
  if (all.in_transit != 0) earliest_in_transit_ = std::min(earliest_in_transit_, all.earliest_sent);
  Outlook verdict = all.outlook;
  verdict.merge({earliest_in_transit_, earliest_in_transit_});
  return verdict;
}

Outlook Survey::announce(const Outlook& verdict) {
  for (const PartitionId child : group_.children()) courier_.post(child, Verdict{verdict});
  return verdict;
}

}  // namespace weft::detail
