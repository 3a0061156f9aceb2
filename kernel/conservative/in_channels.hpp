#pragma once

#include <cstdint>
#include <queue>
#include <unordered_map>
#include <vector>

#include "conservative/messages.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// The receiving ends of one partition's channels: their clocks, and the credit owed on them.
//
// An event counts against its channel until the receiver has caught up with the time at which it
// was sent, from when a sequential run would hold it too. So a sender cannot bury a slower
// receiver, and whoever is furthest behind gets all its credit back: no capacity can deadlock.
class InChannels {
 public:
  // Nothing arrives on any of the `count` channels below `start`.
  InChannels(Courier& courier, std::size_t count, Time start)
      : courier_(courier), count_(count), start_(EventKey::start_of(start)), bound_(start_) {}

  // The sender's latest promise. The reference is valid until forget_idle().
  const EventKey& clock(PartitionId from) { return channel_from(from).clock; }
  void advance(PartitionId from, const EventKey& promise);
  void take_seal(PartitionId from, const Seal& seal);

  // Marks a channel as coming from outside the group that agrees on bounds.
  void set_outer(PartitionId from);
  // Takes the group's word that none of its members will send below `bound`.
  void take_bound(const EventKey& bound);

  // Events below this key are safe: nothing earlier can arrive.
  const EventKey& safe() { return least().all; }
  // The least clock of the outer channels.
  const EventKey& outer_clock() { return least().outer; }
  // The least clock of the others, or the group's bound if that is higher.
  const EventKey& inner_clock() { return least().inner; }

  // `next` is the time of this partition's earliest event.
  void give_credit(Time next);

  // If there are many channels, settles the credit of those whose clocks the group's bound has
  // passed, and forgets them. Kept for good, they would grow with the pairs of partitions.
  void forget_idle();

 private:
  struct End {
    EventKey clock;
    bool is_outer = false;
    std::uint32_t capacity = 0;
    std::uint32_t owed = 0;
  };

  struct Arrival {
    Time sent_at;
    PartitionId from;
    std::uint32_t events;

    bool operator<(const Arrival& other) const { return sent_at > other.sent_at; }
  };

  struct Least {
    EventKey outer;
    EventKey inner;
    EventKey all;
  };

  End& channel_from(PartitionId from);
  const Least& least();

  Courier& courier_;
  const std::size_t count_;
  const EventKey start_;
  EventKey bound_;
  std::unordered_map<PartitionId, End> channels_;  // the outer ones, and those in use
  std::priority_queue<Arrival> ahead_;             // not yet caught up with, earliest first
  std::size_t forget_from_ = few_channels;
  Least least_;
  bool least_is_stale_ = true;
};

}  // namespace weft::detail
