#include "core/executor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/type_clash.hpp"

namespace weft::detail {

Executor::Executor(const Blueprint& blueprint, const Placement& placement, Pool& pool,
                   std::size_t max_sent_bytes)
    : blueprint_(blueprint),
      placement_(placement),
      pool_(pool),
      objects_(blueprint.size()),
      unchecked_delay_(blueprint.arcs().empty() ? blueprint.open_lookahead() : never),
      max_sent_bytes_(max_sent_bytes),
      sends_(8) {
  sends_end_ = sends_.data();
}

void Executor::initialize(ObjectSlot& slot) {
  initial_cause_ = {.time = -1, .sender = slot.kernel.id};
  begin(slot, initial_cause_);
  try {
    slot.object->initialize(*this);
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

// Everything about a send that the quick test in Context::stage could not vouch for.
void Executor::check_send(ObjectId to, Time delay, const Type& type) {
  if (!(delay >= 0 && now_ + delay < never)) {
    refuse(fmt::format("sent {} with a delay of {}; a delay must be finite and at least 0",
                       type.name, delay));
  }
  if (to >= objects_) {
    refuse(fmt::format("sent {} to object {}, which does not exist: the model has {} objects",
                       type.name, to, objects_));
  }
  if (to != self_ && !initializing()) {
    const Time promised = blueprint_.lookahead(self_, to);
    if (promised == never) {
      refuse(fmt::format("sent {} to {}, but the model does not connect them", type.name,
                         blueprint_.describe(to)));
    }
    if (delay < promised) {
      refuse(fmt::format("sent {} to {} with a delay of {}, below the promised lookahead of {}",
                         type.name, blueprint_.describe(to), delay, promised));
    }
  }
  if (type.clashes) refuse_clash(type);

  if (const std::size_t count = sends().size(); count == sends_.size()) {
    if (count * cache_line > max_sent_bytes_) {
      refuse("sent more events than fit in memory; raise memory_limit_mb");
    }
    sends_.resize(2 * count);
    sends_end_ = sends_.data() + count;
  }
}

// An effect follows its cause, even at the same instant.
void Executor::order_after_cause(EventKey& key, ObjectId to) {
  if (initializing() || key.priority > cause_->priority) return;
  key.priority = cause_->priority;
  key.depth = cause_->depth + 1;
  if (key.depth > max_depth) {
    refuse(fmt::format("a loop of zero-delay events is more than {} deep: ... -> {} -> {} -> {}",
                       max_depth, blueprint_.describe(sender()), blueprint_.describe(self_),
                       blueprint_.describe(to)));
  }
}

// The error stands even if the handler catches the exception.
void Executor::refuse(const std::string& reason) {
  record_error(reason);
  throw RunError(reason);
}

// Called while the handler's exception is being handled.
void Executor::fail() {
  try {
    throw;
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

void* Context::stage(ObjectId to, Time delay, Priority priority, const detail::Type& type,
                     std::uint32_t hash, std::size_t heap_bytes) {
  auto& executor = static_cast<detail::Executor&>(*this);
  detail::EventKey key{now_ + delay, priority.value, 0, now_, self_, executor.kernel_->sends++};

  const bool keeps_promise = (delay >= executor.unchecked_delay_) | ((to == self_) & (delay >= 0));
  if (!keeps_promise || !(key.time < never) || to >= executor.objects_ || type.clashes ||
      executor.sends().size() == executor.sends_.size()) [[unlikely]] {
    executor.check_send(to, delay, type);
  }
  if (key.time == now_) [[unlikely]] {
    executor.order_after_cause(key, to);
  }

  detail::Envelope* envelope = detail::allocate_envelope(executor.pool_, type.size, heap_bytes);
  envelope->key = key;
  envelope->receiver = executor.placement_.position_of(to);
  envelope->serial = executor.next_serial_++;
  envelope->hash = hash;
  envelope->kind = detail::Envelope::Kind::event;
  envelope->status = detail::Envelope::Status::pending;
  *executor.sends_end_++ = envelope;
  return envelope->contents();
}

void Context::send_copy(ObjectId to, Time delay, const Event& event, Priority priority) {
  auto& executor = static_cast<detail::Executor&>(*this);
  const detail::Type& type = event.weft_type();
  const std::size_t heap_bytes = event.weft_heap_bytes();
  void* memory =
      stage(to, delay, priority, type, static_cast<std::uint32_t>(event.weft_hash()), heap_bytes);
  try {
    event.weft_copy_to(memory);
  } catch (...) {
    executor.pool_.refund(heap_bytes);
    executor.pool_.release(*--executor.sends_end_,
                           detail::Pool::lines_for(sizeof(detail::Envelope) + type.size));
    throw;
  }
}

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
  if (key <= *cause_) return;
  executor.cancellations_.push_back(key);
  executor.has_rare_effects_ = true;
}

void Context::print_line(fmt::string_view format, fmt::format_args args) {
  auto& executor = static_cast<detail::Executor&>(*this);
  executor.output_.lines.push_back(fmt::vformat(format, args));
  executor.has_rare_effects_ = true;
}

}  // namespace weft
