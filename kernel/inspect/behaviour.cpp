#include "inspect/behaviour.hpp"

#include <algorithm>

#include "config/json_text.hpp"
#include "inspect/field_values.hpp"
#include "modelling/spare_value.hpp"

namespace weft::detail {
namespace {

FieldValues values_from_bytes(Value& scratch, std::span<const std::byte> bytes) {
  Reader reader(bytes);
  scratch.weft_read(reader);
  return FieldValues(scratch);
}

std::string line_or_nothing(const std::vector<std::string>& lines, std::size_t index) {
  return index < lines.size() ? '"' + excerpt(lines[index]) + '"' : "nothing";
}

std::string row_or_nothing(const std::vector<TableRow>& rows, std::size_t index) {
  if (index >= rows.size()) return "nothing";
  return fmt::format(R"("{}" in {})", excerpt(rows[index].line()), rows[index].table);
}

std::string due_times(const std::vector<EventKey>& timers) {
  std::string text;
  for (const EventKey& timer : timers) {
    text += fmt::format("{}{}", text.empty() ? "due at " : " and ", timer.time);
  }
  return timers.empty() ? "none" : excerpt(text);
}

}  // namespace

void Behaviour::record(const LogicalProcess& lp, const Effects& effects, bool with_state) {
  state_.clear();
  if (const State* state = lp.object->weft_state(); state != nullptr && with_state)
    state->weft_write(state_);
  Hasher random;
  write_field(random, lp.kernel.random);
  random_ = random.value();

  sends_.clear();
  events_.clear();
  for (const Envelope* sent : effects.sends) {
    sends_.push_back({&sent->event().weft_type(), sent->key, sent->receiver,
                      sent->kind == Envelope::Kind::timer, events_.bytes().size()});
    sent->event().weft_write(events_);
  }
  cancellations_ = effects.cancellations;
  output_ = effects.output;
}

bool Behaviour::same_as(const Behaviour& other) const {
  return same_bytes(state_, other.state_) && random_ == other.random_ && sends_ == other.sends_ &&
         same_bytes(events_, other.events_) && cancellations_ == other.cancellations_ &&
         output_.lines == other.output_.lines && output_.rows == other.output_.rows &&
         output_.error == other.output_.error && output_.stop_time == other.output_.stop_time;
}

std::uint32_t Behaviour::fingerprint() const {
  Hasher hasher(random_);
  hasher.put_bytes(state_.bytes().data(), state_.bytes().size());
  hasher.put_bytes(events_.bytes().data(), events_.bytes().size());
  for (const Sent& sent : sends_) {
    write_field(hasher, std::tuple(sent.type->id, sent.key.time, sent.key.priority, sent.receiver));
  }
  for (const EventKey& timer : cancellations_) hasher.put(timer);
  write_field(hasher, output_.lines);
  write_field(hasher, output_.rows);
  write_field(hasher, output_.error);
  hasher.put(output_.stop_time);
  return static_cast<std::uint32_t>(hasher.value());
}

std::string Behaviour::describe_send(std::size_t index, const Blueprint& blueprint) const {
  if (index >= sends_.size()) return "nothing";
  const Sent& sent = sends_[index];
  return fmt::format(
      "{} {} for time {}{}", sent.type->name,
      sent.is_timer ? "as a timer" : "to " + blueprint.describe(sent.receiver), sent.key.time,
      sent.key.priority != 0 ? fmt::format(" at priority {}", sent.key.priority) : "");
}

std::vector<std::string> Behaviour::differences(const Behaviour& later, State* scratch,
                                                const Blueprint& blueprint) const {
  std::vector<std::string> found;
  const auto compare = [&](const std::string& what, const std::string& was, const std::string& is) {
    if (was != is) found.push_back(fmt::format("{}: {}, then {}", what, was, is));
  };
  if (scratch != nullptr) {
    const FieldValues first = values_from_bytes(*scratch, state_.bytes());
    first.compare(values_from_bytes(*scratch, later.state_.bytes()), "state field", found);
  }
  for (std::size_t i = 0; i < std::max(sends_.size(), later.sends_.size()); ++i) {
    const std::string send = fmt::format("send {}", i + 1);
    compare(send, describe_send(i, blueprint), later.describe_send(i, blueprint));
    if (i >= std::min(sends_.size(), later.sends_.size())) continue;
    const Type& type = *sends_[i].type;
    if (&type != later.sends_[i].type) continue;
    SpareValue spare;
    Value& event = spare.create(type);
    const FieldValues first = values_from_bytes(event, events_.bytes().subspan(sends_[i].offset));
    first.compare(values_from_bytes(event, later.events_.bytes().subspan(later.sends_[i].offset)),
                  fmt::format("{} ({}), field", send, type.name), found);
  }
  compare("timers cancelled", due_times(cancellations_), due_times(later.cancellations_));
  const std::vector<std::string>& lines = later.output_.lines;
  const auto differing =
      std::mismatch(output_.lines.begin(), output_.lines.end(), lines.begin(), lines.end());
  if (const std::size_t i = differing.second - lines.begin(); output_.lines != lines) {
    found.push_back(fmt::format("printed line {}: {}, then {}", i + 1,
                                line_or_nothing(output_.lines, i), line_or_nothing(lines, i)));
  }
  const auto stop_call = [](const Output& output) {
    return output.stop_time != never ? "called" : "not called";
  };
  compare("stop()", stop_call(output_), stop_call(later.output_));
  if (const std::vector<TableRow>& rows = later.output_.rows; output_.rows != rows) {
    const std::size_t i = std::ranges::mismatch(output_.rows, rows).in2 - rows.begin();
    found.push_back(fmt::format("recorded row {}: {}, then {}", i + 1,
                                row_or_nothing(output_.rows, i), row_or_nothing(rows, i)));
  }
  compare("error", output_.error.value_or("none"), later.output_.error.value_or("none"));
  if (random_ != later.random_) found.emplace_back("the number of draws from random()");
  return found;
}

}  // namespace weft::detail
