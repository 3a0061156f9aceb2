#include "inspect/replayer.hpp"

#include <algorithm>

#include "core/owned_envelope.hpp"
#include "inspect/field_values.hpp"

namespace weft::detail {

std::string check_report(std::string_view headline, const std::vector<std::string>& differences,
                         std::string_view advice) {
  constexpr std::size_t most_shown = 12;
  std::string text = fmt::format("check failed: {}\n", headline);
  for (std::size_t i = 0; i < std::min(differences.size(), most_shown); ++i) {
    text += fmt::format("  {}\n", differences[i]);
  }
  if (differences.size() > most_shown) {
    text += fmt::format("  and {} more\n", differences.size() - most_shown);
  }
  return text.append(advice);
}

Replayer::Replayer(const Blueprint& blueprint, const Settings& settings)
    : blueprint_(blueprint),
      placement_(Placement::block(blueprint.size(), 1)),
      executor_(blueprint, placement_, pool_, settings.memory_limit_bytes) {}

void Replayer::begin(LogicalProcess& lp, const Envelope* cause, std::string_view handler) {
  lp_ = &lp;
  cause_ = cause;
  handler_ = handler;
  kernel_ = lp.kernel;
  state_ = lp.object->weft_state();
  saved_.reset();
}

void Replayer::save_state() {
  if (state_ == nullptr) return;
  saved_fields_.clear();
  state_->weft_write(saved_fields_);
  copy_.copy(*state_);
  saved_.save(*state_, undo_log_bytes_);
}

void Replayer::require_intact_copy(std::string_view finding, std::string_view advice) {
  if (state_ == nullptr) return;
  rewritten_.clear();
  copy_.get().weft_write(rewritten_);
  if (same_bytes(rewritten_, saved_fields_)) return;
  const FieldValues now(copy_.get());
  Reader reader(saved_fields_.bytes());
  copy_.get().weft_read(reader);
  std::vector<std::string> lines;
  FieldValues(copy_.get()).compare(now, "state field", lines);
  fail(finding, lines, advice);
}

const Behaviour& Replayer::repeat() {
  lp_->kernel = kernel_;
  if (state_ != nullptr) restore_state();
  return call(*lp_, cause_);
}

void Replayer::restore_state() {
  state_->weft_assign(saved_.get());
  rewritten_.clear();
  state_->weft_write(rewritten_);
  if (same_bytes(rewritten_, saved_fields_)) return;
  std::vector<std::string> lines;
  FieldValues(copy_.get()).compare(FieldValues(*state_), "state field", lines);
  fail("a rollback did not restore the state", lines,
       "A tracked container undoes only the changes that it sees. Do not write through a reference "
       "or a pointer that was kept from an earlier event, or that was moved on from one element to "
       "another; take each from the container. If the state has an assignment of your own, it must "
       "assign every member as a whole.");
}

LogicalProcess& Replayer::new_object(Carry state) {
  constexpr std::string_view advice =
      "A factory may be called more than once for an id, and must make the same object each time.";
  LogicalProcess* made = nullptr;
  try {
    made = &spare_.make(blueprint_, kernel_);
  } catch (const std::exception& error) {
    fail("the object cannot be made a second time", {error.what()}, advice);
  }
  State* blank = made->object->weft_state();
  const auto type_of = [](const State* some) { return some ? &some->weft_type() : nullptr; };
  if (type_of(blank) != type_of(state_)) fail("its factory made another type of state", {}, advice);
  if (blank == nullptr) return *made;
  if (state == Carry::by_copy) {
    blank->weft_assign(copy_.get());
  } else {
    read_back(*blank, saved_fields_);
  }
  return *made;
}

const Behaviour& Replayer::repeat_on_new_object(Carry state, Carry event) {
  LogicalProcess& lp = new_object(state);
  if (cause_ == nullptr || event == Carry::by_copy) return call(lp, cause_);

  const Type& type = cause_->event().weft_type();
  event_fields_.clear();
  cause_->event().weft_write(event_fields_);
  SpareValue arrived;
  read_back(arrived.create(type), event_fields_);
  const OwnedEnvelope cause(
      pool_, copy_envelope(pool_, *cause_, static_cast<const Event&>(arrived.get())));
  return call(lp, cause.get());
}

const Behaviour& Replayer::call(LogicalProcess& lp, const Envelope* cause) {
  const Effects effects = call_handler(executor_, lp, cause);
  behaviour_.record(lp, effects);
  executor_.drop_effects();
  return behaviour_;
}

void Replayer::read_back(Value& value, const Writer& written) {
  rewritten_.clear();
  try {
    Reader reader(written.bytes());
    value.weft_read(reader);
    value.weft_write(rewritten_);
    if (same_bytes(rewritten_, written)) return;
  } catch (const std::exception&) {
    rewritten_.clear();  // a read that fails is reported like one that goes astray
  }
  fail(fmt::format("{} does not come back from `fields` as it went in", value.weft_type().name), {},
       "`fields` must visit the members themselves, always the same ones and in the same order.");
}

std::vector<std::string> Replayer::differences(const Behaviour& first, const Behaviour& later) {
  SpareValue scratch;
  return first.differences(
      later, state_ != nullptr ? &static_cast<State&>(scratch.copy(*state_)) : nullptr, blueprint_);
}

void Replayer::fail(std::string_view finding, const std::vector<std::string>& differences,
                    std::string_view advice) const {
  const std::string when =
      cause_ == nullptr
          ? fmt::format("in {} at time {}", handler_, kernel_.now)
          : fmt::format("at time {}, on {} from {}", cause_->key.time,
                        cause_->event().weft_type().name, blueprint_.describe(cause_->key.sender));
  throw RunError(
      check_report(fmt::format("{}, {}: {}", blueprint_.describe(kernel_.id), when, finding),
                   differences, advice));
}

}  // namespace weft::detail
