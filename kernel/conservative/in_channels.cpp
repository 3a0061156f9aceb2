#include "conservative/in_channels.hpp"

namespace weft::detail {

InChannels::End& InChannels::channel_from(PartitionId from) {
  return channels_.try_emplace(from, End{.clock = start_}).first->second;
}

void InChannels::advance(PartitionId from, const EventKey& promise) {
  EventKey& clock = channel_from(from).clock;
  clock = std::max(clock, promise);
  least_is_stale_ = true;
  ++changes_;
}

EventKey InChannels::earliest_arrival(PartitionId from) {
  const auto channel = channels_.find(from);
  if (channel == channels_.end()) return safe();
  const End& end = channel->second;
  return end.is_outer ? end.clock : std::max(end.clock, bound_);
}

void InChannels::take_trailer(PartitionId from, const BatchTrailer& trailer) {
  advance(from, trailer.promise);
  channel_from(from).capacity = trailer.capacity;
  ahead_.push({trailer.sent_at, from, trailer.events});
  ++batches_;
}

void InChannels::set_outer(PartitionId from) {
  channel_from(from).is_outer = true;
  least_is_stale_ = true;
}

void InChannels::take_bound(const EventKey& bound) {
  if (bound <= bound_) return;
  bound_ = bound;
  ++changes_;
  least_is_stale_ = true;
}

const InChannels::Least& InChannels::least() {
  if (!std::exchange(least_is_stale_, false)) return least_;
  least_.outer = end_of_time;
  least_.inner = channels_.size() < count_ ? start_ : end_of_time;
  for (const auto& [from, channel] : channels_) {
    EventKey& least = channel.is_outer ? least_.outer : least_.inner;
    least = std::min(least, channel.clock);
  }
  least_.inner = std::max(least_.inner, bound_);
  least_.all = std::min(least_.outer, least_.inner);
  return least_;
}

// Credit goes back once more than half of a channel's capacity is owed. A stalled sender has used
// the whole capacity, so it always gets its credit in the end.
void InChannels::give_credit(Time next) {
  for (; !ahead_.empty() && ahead_.top().sent_at <= next; ahead_.pop()) {
    const Arrival& arrival = ahead_.top();
    End& channel = channel_from(arrival.from);
    channel.owed += arrival.events;
    if (channel.owed > channel.capacity / 2) {
      courier_.post(arrival.from, Credit{std::exchange(channel.owed, 0)});
    }
  }
}

void InChannels::forget_idle() {
  if (channels_.size() <= forget_from_) return;
  std::erase_if(channels_, [this](const auto& entry) {
    const auto& [from, channel] = entry;
    if (channel.is_outer || channel.clock > bound_) return false;
    if (channel.owed != 0) courier_.post(from, Credit{channel.owed});
    return true;
  });
  forget_from_ = few_channels + 2 * channels_.size();
}

}  // namespace weft::detail
