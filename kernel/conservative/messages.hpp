// The control messages that all three conservative engines use.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <weft/detail/event_key.hpp>

namespace weft::detail {

inline constexpr EventKey end_of_time = EventKey::start_of(never);

// A partition with no more channels than this keeps even the idle ones.
inline constexpr std::size_t few_channels = 16;

// Follows the events of a batch. Events are not sent along a channel in the order of their keys, so
// the promise that moves the channel's clock travels here and not in the events.
struct BatchTrailer {
  static constexpr std::uint8_t tag = 1;

  EventKey promise;  // no later event on this channel is below it
  Time sent_at = 0;  // the time of the last event that the sender had executed
  std::uint32_t events = 0;
  std::uint32_t capacity = 0;  // the channel's capacity, in events
  std::uint64_t round = 0;     // the sender's round; see BoundsReduction
};

// Gives a sender back the room that `events` of its events took in a channel.
struct Credit {
  static constexpr std::uint8_t tag = 2;

  std::uint32_t events = 0;
};

// Tags 3 to 5 belong to BoundsReduction, and those from this one on to each engine.
inline constexpr std::uint8_t first_engine_tag = 6;

// Lower bounds on what some partitions will do, provided that no event reaches them from elsewhere.
// Merged over a whole group with no event in transit, the bounds hold without that condition,
// because the member that sends first has received nothing before it does so.
struct ConditionalBounds {
  EventKey floor = end_of_time;       // they execute nothing below this
  EventKey send_bound = end_of_time;  // and send nothing below this to the rest of the group

  void merge(const ConditionalBounds& other) {
    floor = std::min(floor, other.floor);
    send_bound = std::min(send_bound, other.send_bound);
  }
};

}  // namespace weft::detail
