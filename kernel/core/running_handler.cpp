#include "core/running_handler.hpp"

#include <sys/uio.h>
#include <unistd.h>

#include "core/executor.hpp"

namespace weft::detail {

constinit thread_local HandlerMark handler_mark = before_any_event;

// Reads an Executor's private record of the handler that it is running.
struct HandlerReader {
  // `copy(to, from)` copies a value, and says whether it could.
  template <class Copy>
  static std::optional<RunningHandler> read(const Executor* executor, Copy copy) {
    RunningHandler handler;
    const EventKey* cause = nullptr;
    Time now = 0;
    if (!copy(cause, &executor->cause_) || !copy(handler.object, &executor->self_) ||
        !copy(now, &executor->now_)) {
      return std::nullopt;
    }
    handler.is_initialize = cause == &executor->initial_cause_;
    if (handler.is_initialize) return handler;

    Envelope envelope{};
    if (!copy(envelope, envelope_of(cause))) return std::nullopt;
    // Freeing an envelope overwrites its time, but a zero-delay event still shows when it was sent.
    if (envelope.key.time != now && envelope.key.send_time != now) return std::nullopt;
    handler.key = envelope.key;
    handler.key.time = now;
    handler.serial = envelope.serial;
    if (!copy(handler.is_early, &executor->all_are_early_)) return std::nullopt;
    const bool is_speculative = envelope.status == Envelope::Status::processed;
    handler.is_only_in_bet = handler.is_early && !is_speculative;
    handler.is_early = handler.is_early || is_speculative;
    return handler;
  }

  static const Type& event_type(const Executor& executor) {
    return envelope_of(executor.cause_)->event().weft_type();
  }

  static const Envelope* envelope_of(const EventKey* key) {
    static_assert(offsetof(Envelope, key) == 0);
    return reinterpret_cast<const Envelope*>(key);
  }
};

std::optional<RunningHandler> own_handler() {
  const std::uintptr_t mark = handler_mark.load(std::memory_order_relaxed);
  if (mark == before_any_event || is_between_events()) return std::nullopt;
  const auto* executor = reinterpret_cast<const Executor*>(mark);
  auto handler = HandlerReader::read(executor, [](auto& to, const auto* from) {
    to = *from;
    return true;
  });
  if (handler && !handler->is_initialize) handler->type = &HandlerReader::event_type(*executor);
  return handler;
}

// The other thread may free the executor or the envelope at any moment. So the operating system
// does the copying, and reports an address that has gone instead of faulting.
std::optional<RunningHandler> sample_handler(const HandlerMark& mark) {
  const std::uintptr_t seen = mark.load(std::memory_order_relaxed);
  if (seen == before_any_event) return std::nullopt;
  const auto copy = []<class T>(T& to, const T* from) {
    constexpr std::size_t size = sizeof(T);  // NOLINT(bugprone-sizeof-expression)
    const iovec local{&to, size};
    const iovec remote{const_cast<T*>(from), size};
    return process_vm_readv(getpid(), &local, 1, &remote, 1, 0) == static_cast<ssize_t>(size);
  };
  auto handler =
      HandlerReader::read(reinterpret_cast<const Executor*>(seen & ~mark_of_return), copy);
  if (handler) handler->has_returned = (seen & mark_of_return) != 0;
  return handler;
}

}  // namespace weft::detail
