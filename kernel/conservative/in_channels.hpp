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
// An event takes room in its channel until the receiver has caught up with the time at which it was
// sent; from then on a sequential run would hold the event too. The receiver then gives the room
// back as credit. So a sender cannot flood a slower receiver, and the partition that is furthest
// behind gets all its credit back: the channels cannot deadlock at any capacity.
class InChannels {
 public:
  // Nothing arrives on any of the `count` channels below `start`.
  InChannels(Courier& courier, std::size_t count, Time start)
      : courier_(courier), count_(count), start_(EventKey::start_of(start)), bound_(start_) {}

  // The sender's latest promise. The reference is valid until forget_idle().
  const EventKey& clock(PartitionId from) { return channel_from(from).clock; }
  void advance(PartitionId from, const EventKey& promise);
  // Nothing more arrives from that partition below this key.
  EventKey earliest_arrival(PartitionId from);
  void take_trailer(PartitionId from, const BatchTrailer& trailer);

  // Marks a channel as outer: it comes from outside the group that agrees on bounds.
  void set_outer(PartitionId from);
  // Takes the group's promise that none of its members will send below `bound`.
  void take_bound(const EventKey& bound);

  // Events below this key are safe: nothing earlier can arrive.
  const EventKey& safe() { return least().all; }
  // The least clock of the outer channels.
  const EventKey& outer_clock() { return least().outer; }
  // The least clock of the channels from inside the group, or the group's bound if that is higher.
  const EventKey& inner_clock() { return least().inner; }

  // The batches of events that have arrived, and the times that a clock or the bound has been set.
  std::uint64_t batches() const { return batches_; }
  std::uint64_t changes() const { return changes_; }

  // Gives credit for the events that were sent by time `next`, that of this partition's earliest
  // event.
  void give_credit(Time next);

  // Once there are more than `few_channels`, forgets the channels whose clocks the group's bound
  // has passed, and gives their credit back. Otherwise the channels kept would grow with the square
  // of the partitions.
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
  std::unordered_map<PartitionId, End> channels_;  // the outer channels, and those in use
  // Batches that were sent at a time which this partition has not reached, earliest first.
  std::priority_queue<Arrival> ahead_;
  std::size_t forget_from_ = few_channels;
  std::uint64_t batches_ = 0;
  std::uint64_t changes_ = 0;
  Least least_;
  bool least_is_stale_ = true;
};

}  // namespace weft::detail
