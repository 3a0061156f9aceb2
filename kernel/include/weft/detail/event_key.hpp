#pragma once

#include <compare>
#include <cstdint>

#include <weft/types.hpp>

namespace weft::detail {

// An event's place in the one total order. Members compare in the order written.
//
// Invariant: an event's key is greater than the key of the event that sent it.
struct EventKey {
  Time time = 0;
  std::int32_t priority = 0;
  std::uint32_t depth = 0;  // in a chain of sends at one time and priority
  Time send_time = 0;
  ObjectId sender = 0;
  std::uint32_t sequence = 0;  // sends that the sender had already made at send_time

  // Above every key of an earlier time, and below every event's key at `time`.
  static constexpr EventKey start_of(Time time) { return {.time = time, .priority = INT32_MIN}; }

  friend constexpr auto operator<=>(const EventKey&, const EventKey&) = default;
  // The same order. Compilers call the above out of line, and the time alone mostly decides.
  friend constexpr bool operator<(const EventKey& a, const EventKey& b) {
    return a.time != b.time ? a.time < b.time : (a <=> b) < 0;
  }
};

}  // namespace weft::detail
