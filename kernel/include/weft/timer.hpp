#pragma once

#include <weft/detail/event_key.hpp>

namespace weft {

class Context;

namespace detail {
class WaitingLine;
}

// A handle to an event that an object sent to itself with start_timer. It may be kept in state, and
// is the same on every engine and layout. A default-constructed handle is empty.
class Timer {
 public:
  Timer() = default;

  // False for an empty handle. Firing and cancelling do not empty a handle.
  explicit operator bool() const { return key_.time != never; }

  // When the timer is or was due; `never` for an empty handle.
  Time due() const { return key_.time; }

  friend bool operator==(const Timer&, const Timer&) = default;

  void fields(auto& visit) {
    visit("due", key_.time);
    visit("priority", key_.priority);
    visit("depth", key_.depth);
    visit("started", key_.send_time);
    visit("owner", key_.sender);
    visit("sequence", key_.sequence);
  }

 private:
  friend Context;
  friend detail::WaitingLine;
  explicit Timer(const detail::EventKey& key) : key_(key) {}

  detail::EventKey key_{.time = never};
};

}  // namespace weft
