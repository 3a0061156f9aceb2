#include "core/executor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/output/event_log.hpp"
#include "modelling/type_clash.hpp"

namespace weft::detail {

Executor::Executor(const Blueprint& blueprint, const Placement& placement, Pool& pool,
                   std::size_t max_sent_bytes)
    : blueprint_(blueprint),
      placement_(placement),
      pool_(pool),
      routine_receivers_(blueprint.grid().is_plain() ? blueprint.size() : 0),
      unchecked_delay_{blueprint.arcs().all().empty() ? blueprint.open_lookahead() : never, 0},
      max_sent_bytes_(max_sent_bytes),
      sends_(8) {
  sends_end_ = sends_.data();
}

void Executor::initialize(LogicalProcess& lp) {
  initial_cause_ = {.time = -1, .priority = INT32_MIN, .sender = lp.kernel.id};
  begin(lp, initial_cause_);
  try {
    lp.object->initialize(*this);
  } catch (...) {
    fail();
  }
  handler_mark.store(before_any_event, std::memory_order_relaxed);
}

void Executor::log(const Envelope& envelope) {
  has_rare_effects_ = true;
  try {
    output_.logged = event_log_line(envelope.key, self_, envelope.event());
  } catch (...) {
    fail();
  }
}

Output Executor::take_output() {
  has_rare_effects_ = false;
  cancellations_.clear();
  output_.key = *cause_;
  return std::exchange(output_, {});
}

void Executor::drop_effects() {
  drop_sends();
  if (has_rare_effects_) take_output();
}

void Executor::drop_sends() {
  for (Envelope* sent : sends()) release_envelope(pool_, sent);
  sends_end_ = sends_.data();
}

// Checks every rule on a send, makes room for it, and returns its receive time.
Time Executor::check_send(ObjectId to, Time delay, Priority priority, const Type& type) {
  if (!(delay >= 0 && delay < never)) {
    refuse(fmt::format("sent {} with a delay of {}; a delay must be finite and at least 0",
                       type.name, delay));
  }
  const Time arrival = blueprint_.grid().arrival(now_, delay);
  if (arrival == never) {
    refuse(
        fmt::format("sent {} with a delay of {}, and the time overflowed: no time can be above {}",
                    type.name, delay, std::numeric_limits<Time>::max()));
  }
  check_arrival(to, arrival, delay, priority, type);
  if (delay > 0 && arrival == now_) note_lost_delay(delay, type);
  return arrival;
}

// The same for a send that gives its receive time.
Time Executor::check_send_at(ObjectId to, Time time, Priority priority, const Type& type) {
  const Time arrival = blueprint_.grid().round(time);
  if (!std::isfinite(arrival)) {
    refuse(fmt::format("sent {} for time {}; a time must be finite", type.name, time));
  }
  if (arrival < now_ && time < now_) {
    refuse(fmt::format("sent {} for time {}, which is in the past; it must be now() or later",
                       type.name, time));
  }
  check_arrival(to, std::max(now_, arrival), std::nullopt, priority, type);
  return std::max(now_, arrival);
}

// `delay` is for messages, and is empty if the handler gave the receive time.
void Executor::check_arrival(ObjectId to, Time arrival, std::optional<Time> delay,
                             Priority priority, const Type& type) {
  if (to >= blueprint_.size()) {
    refuse(fmt::format("sent {} to object {}, which does not exist: the model has {} objects",
                       type.name, to, blueprint_.size()));
  }
  if (to != self_ && !initializing()) {
    const Time promised = blueprint_.lookahead(self_, to);
    if (promised == never) {
      refuse(fmt::format("sent {} to {}, but the model does not connect them", type.name,
                         blueprint_.describe(to)));
    }
    // The engines rely on this sum, and not on the delay: (now + 0.1) - now may be below 0.1.
    if (arrival < now_ + promised) {
      refuse(fmt::format("sent {} to {} {} the promised lookahead of {}", type.name,
                         blueprint_.describe(to),
                         delay ? fmt::format("with a delay of {}, below", *delay)
                               : fmt::format("for time {}, which is within", arrival),
                         blueprint_.grid().declared_lookahead(promised)));
    }
  }
  if (type.clashes) refuse_clash(type);
  if (cause_->depth == max_depth && deepens(arrival, priority)) {
    refuse(fmt::format("a loop of zero-delay events is more than {} deep: ... -> {} -> {} -> {}",
                       max_depth, blueprint_.describe(sender()), blueprint_.describe(self_),
                       blueprint_.describe(to)));
  }

  if (const std::size_t count = sends().size(); count == sends_.size()) {
    if (count * cache_line > max_sent_bytes_) {
      refuse("sent more events than fit in memory; raise memory_limit_mb");
    }
    sends_.resize(2 * count);
    sends_end_ = sends_.data() + count;
  }
}

void Executor::note_lost_delay(Time delay, const Type& type) {
  if (has_warned_ == nullptr || *has_warned_ || output_.warning) return;
  const TimeGrid& grid = blueprint_.grid();
  const bool rounds_to_zero = grid.round(delay) == 0;
  // A resolution is set in order to be rid of what is left of a difference such as 0.1 + 0.2 - 0.3.
  if (rounds_to_zero && delay < now_ * 0x1p-48) return;
  output_.warning = fmt::format(
      "{}, at time {}: a delay of {} is lost to rounding, so {} arrives at the same time; {}",
      blueprint_.describe(self_), now_, delay, type.name,
      rounds_to_zero
          ? fmt::format("if that matters, set a time_resolution below {}", grid.resolution())
          : "a time holds about 16 digits, so count time from a later origin");
  has_rare_effects_ = true;
}

// Whether check_send would surely do nothing but return now_ + delay.
inline bool Executor::is_routine(ObjectId to, Time delay, const Type& type) const {
  const bool keeps_promise = delay >= unchecked_delay_[to == self_ ? 1 : 0];
  return now_ + delay < never && to < routine_receivers_ && !type.clashes &&
         sends_end_ != std::to_address(sends_.end()) &&
         (keeps_promise || blueprint_.arcs().surely_allows(self_, to, delay)) &&
         (now_ + delay > now_ || (!(delay > 0) && cause_->depth != max_depth));
}

void* Executor::stage_plain_with_care(ObjectId to, Time delay, Priority priority, const Type& type,
                                      std::uint32_t hash) {
  const Time arrival = check_send(to, delay, priority, type);
  return address(allocate_plain_envelope(pool_, type.size), to, arrival, priority, hash);
}

// An effect follows its cause, even at the same instant.
inline bool Executor::deepens(Time arrival, Priority priority) const {
  return !(arrival > now_) && priority.value <= cause_->priority;
}

inline void* Executor::address(Envelope* envelope, ObjectId to, Time arrival, Priority priority,
                               std::uint32_t hash) {
  const bool is_deeper = deepens(arrival, priority);
  envelope->key.time = arrival;
  envelope->key.priority = is_deeper ? cause_->priority : priority.value;
  envelope->key.depth = is_deeper ? cause_->depth + 1 : 0;
  envelope->key.send_time = now_;
  envelope->key.sender = self_;
  envelope->key.sequence = kernel_->sends++;
  envelope->receiver = placement_.position_of(to);
  envelope->serial = next_serial_++;
  envelope->hash = hash;
  envelope->kind = Envelope::Kind::event;
  envelope->status = Envelope::Status::pending;
  *sends_end_++ = envelope;
  return envelope->contents();
}

// The error stands even if the handler catches the exception.
void Executor::refuse(const std::string& reason) {
  record_error(reason);
  throw RunError(reason);
}

// Called while the handler's exception is being handled.
void Executor::fail() {
  mark_thread(mark_of_return);  // in case this throws too
  try {
    throw;
  } catch (const std::bad_alloc&) {
    record_error("out of memory (std::bad_alloc)");
  } catch (const std::exception& error) {
    record_error(error.what());
  } catch (...) {
    record_error("threw something that is not a std::exception");
  }
  drop_sends();
}

void Executor::record_error(std::string_view reason) {
  has_rare_effects_ = true;
  if (output_.error) return;
  const std::string object = blueprint_.describe(self_);
  output_.error = initializing() ? fmt::format("{}, in initialize at time 0: {}", object, reason)
                                 : fmt::format("{}, at time {}, on an event from sender {}: {}",
                                               object, now_, blueprint_.describe(sender()), reason);
}

}  // namespace weft::detail

namespace weft {

// The routine case makes no call, and so has few registers to save.
void* Context::stage_plain(ObjectId to, Time delay, Priority priority, const detail::Type& type,
                           std::uint32_t hash) {
  auto& executor = static_cast<detail::Executor&>(*this);
  if (!executor.is_routine(to, delay, type) ||
      !executor.pool_.has_spare(detail::envelope_lines(type.size))) [[unlikely]] {
    return executor.stage_plain_with_care(to, delay, priority, type, hash);
  }
  return executor.address(detail::allocate_plain_envelope(executor.pool_, type.size), to,
                          now_ + delay, priority, hash);
}

void* Context::stage(ObjectId to, Time delay, Priority priority, const detail::Type& type,
                     std::uint32_t hash, std::size_t heap_bytes) {
  auto& executor = static_cast<detail::Executor&>(*this);
  const Time arrival = executor.is_routine(to, delay, type)
                           ? now_ + delay
                           : executor.check_send(to, delay, priority, type);
  return executor.address(detail::allocate_envelope(executor.pool_, type.size, heap_bytes), to,
                          arrival, priority, hash);
}

void* Context::stage_plain(ObjectId to, At at, Priority priority, const detail::Type& type,
                           std::uint32_t hash) {
  auto& executor = static_cast<detail::Executor&>(*this);
  const Time arrival = executor.check_send_at(to, at.time, priority, type);
  return executor.address(detail::allocate_plain_envelope(executor.pool_, type.size), to, arrival,
                          priority, hash);
}

void* Context::stage(ObjectId to, At at, Priority priority, const detail::Type& type,
                     std::uint32_t hash, std::size_t heap_bytes) {
  auto& executor = static_cast<detail::Executor&>(*this);
  const Time arrival = executor.check_send_at(to, at.time, priority, type);
  return executor.address(detail::allocate_envelope(executor.pool_, type.size, heap_bytes), to,
                          arrival, priority, hash);
}

template <class When>
void Context::send_copy(ObjectId to, When when, const Event& event, Priority priority) {
  auto& executor = static_cast<detail::Executor&>(*this);
  const detail::Type& type = event.weft_type();
  const std::size_t heap_bytes = event.weft_heap_bytes();
  void* memory =
      stage(to, when, priority, type, static_cast<std::uint32_t>(event.weft_hash()), heap_bytes);
  try {
    event.weft_copy_to(memory);
  } catch (...) {
    executor.pool_.refund(heap_bytes);
    executor.pool_.release(*--executor.sends_end_, detail::envelope_lines(type.size));
    throw;
  }
}

template void Context::send_copy(ObjectId, Time, const Event&, Priority);
template void Context::send_copy(ObjectId, At, const Event&, Priority);

const detail::EventKey& Context::mark_timer() {
  detail::Envelope& timer = *static_cast<detail::Executor&>(*this).sends().back();
  timer.kind = detail::Envelope::Kind::timer;
  return timer.key;
}

void Context::cancel_timer(const detail::EventKey& key) {
  auto& executor = static_cast<detail::Executor&>(*this);
  if (key.time == never) return;
  if (key.sender != self_) {
    executor.refuse("cancelled a timer of " + executor.blueprint_.describe(key.sender));
  }
  // Put this way round, it also passes over a NaN from a forged checkpoint.
  if (!(key > *cause_ && key.send_time <= now_)) return;
  executor.cancellations_.push_back(key);
  executor.has_rare_effects_ = true;
}

void Context::stop() {
  auto& executor = static_cast<detail::Executor&>(*this);
  if (!executor.blueprint_.may_stop()) {
    executor.refuse(
        "called stop(), but the model has not declared that it may stop; call builder.may_stop() "
        "in its build");
  }
  executor.output_.stop_time = executor.blueprint_.stop_time(now_);
  executor.has_rare_effects_ = true;
}

void Context::record_row(std::string_view table, const detail::RowView& row) {
  auto& executor = static_cast<detail::Executor&>(*this);
  if (const auto fault = detail::table_name_fault(table)) executor.refuse(*fault);
  if (!executor.keeps_rows_) return;
  executor.output_.rows.push_back(detail::TableRow::of(table, now_, self_, row));
  executor.has_rare_effects_ = true;
}

void Context::print_line(fmt::string_view format, fmt::format_args args) {
  auto& executor = static_cast<detail::Executor&>(*this);
  executor.output_.lines.push_back(fmt::vformat(format, args));
  executor.has_rare_effects_ = true;
}

}  // namespace weft
