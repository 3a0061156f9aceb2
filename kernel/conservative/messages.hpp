// What all three conservative engines say to each other, besides events.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <weft/detail/event_key.hpp>

namespace weft::detail {

inline constexpr EventKey end_of_time = EventKey::start_of(never);

// A partition with no more channels than this keeps even the idle ones.
inline constexpr std::size_t few_channels = 16;

// Follows the events of a batch. Their keys do not rise along a channel, so the promise that moves
// the channel's clock travels apart from them.
struct Seal {
  static constexpr std::uint8_t tag = 1;

  EventKey promise;  // no later event on this channel is below it
  Time sent_at = 0;  // the time of the last event that the sender had executed
  std::uint32_t events = 0;
  std::uint32_t capacity = 0;  // of the channel
  std::uint64_t round = 0;     // see Survey
};

// Gives a sender back the room that so many of its events took in a channel.
struct Credit {
  static constexpr std::uint8_t tag = 2;

  std::uint32_t events = 0;
};

// The tags from here on are an engine's own; those between are a Survey's.
inline constexpr std::uint8_t first_engine_tag = 6;

// What some partitions will do unless an event from elsewhere disturbs them. Merged over a group
// with no event in transit it holds without that condition, for whoever sends first is undisturbed.
struct Outlook {
  EventKey floor = end_of_time;  // they execute nothing below this
  EventKey bound = end_of_time;  // and send nothing below this to the rest of the group

  void merge(const Outlook& other) {
    floor = std::min(floor, other.floor);
    bound = std::min(bound, other.bound);
  }
};

}  // namespace weft::detail
