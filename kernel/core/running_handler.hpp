// Which handler a thread is running, for those who report a crash or a hang.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include <weft/detail/event_key.hpp>
#include <weft/detail/value.hpp>

namespace weft::detail {

// The address of the Executor whose handler a thread is running. Once that has returned, it is the
// address plus `mark_of_return`. Keeping it costs each event two stores. Only its own thread writes
// it.
using HandlerMark = std::atomic<std::uintptr_t>;
inline constexpr std::uintptr_t before_any_event = 0;
inline constexpr std::uintptr_t mark_of_return = 1;

// It has the default model of thread-local storage, which the linker turns into a fixed offset in a
// program. The initial-exec model could keep a shared library that contains Weft from loading.
[[gnu::visibility("hidden")]] extern constinit thread_local HandlerMark handler_mark;

struct RunningHandler {
  ObjectId object = 0;
  bool is_initialize = false;  // in which case there is no event
  bool has_returned = false;   // a sample then shows the thread's last event
  EventKey key = {};
  std::uint32_t serial = 0;
  bool is_early = false;        // speculative, or being repeated while coasting forward
  bool is_only_in_bet = false;  // it counts as early only since the run bets on a lookahead
  const Type* type = nullptr;   // of the event; known only to the handler's own thread

  friend bool operator==(const RunningHandler&, const RunningHandler&) = default;
};

// The handler that this thread is running, if any. Safe in a signal handler.
std::optional<RunningHandler> own_handler();

// Whether this thread has executed an event, and is not in a handler now. Safe in a signal handler.
inline bool is_between_events() { return (handler_mark & mark_of_return) != 0; }

// Samples another thread without disturbing it. The sample is exact if the thread is in a handler
// that takes long. Otherwise it may mix events of the same time, or be empty.
std::optional<RunningHandler> sample_handler(const HandlerMark& mark);

}  // namespace weft::detail
