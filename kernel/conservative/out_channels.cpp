#include "conservative/out_channels.hpp"

namespace weft::detail {

OutChannels::~OutChannels() {
  for (const End* channel : stalled_) {
    for (Envelope* event : channel->waiting) release_envelope(region_.pool(), event);
  }
}

OutChannels::End& OutChannels::channel_to(Position receiver) {
  const Placement& placement = region_.world().placement;
  const PartitionId to = placement.partition_at(receiver);
  End& channel = channels_[to];
  channel.first = placement.first(to);
  channel.size = placement.size(to);
  return channel;
}

void OutChannels::hold_back(End& channel, const Envelope& event) {
  if (channel.waiting.empty()) {
    stalled_.push_back(&channel);
    ++stalls_;
  }
  channel.waiting.push_back(copy_envelope(region_.pool(), event, event.event()));
  earliest_waiting_ = std::min(earliest_waiting_, event.key);
}

void OutChannels::take_credit(PartitionId from, const Credit& credit) {
  End& channel = channels_.at(from);
  channel.events -= credit.events;
  if (channel.events == 0 && channel.waiting.empty() && channels_.size() > few_channels) {
    channels_.erase(from);
    recent_ = &nowhere_;
  }
}

void OutChannels::resume(Time horizon) {
  for (End* channel : stalled_) {
    std::vector<Envelope*>& waiting = channel->waiting;
    for (; !waiting.empty() && try_to_post(*channel, *waiting.back(), horizon);
         waiting.pop_back()) {
      release_envelope(region_.pool(), waiting.back());
    }
  }
  std::erase_if(stalled_, [](const End* channel) { return channel->waiting.empty(); });
  if (stalled_.empty()) earliest_waiting_ = end_of_time;
}

void OutChannels::report(Counters& counters) const {
  counters.count("channel_stalls", stalls_);
  counters.gauge("peak_channel_events",
                 std::max<double>(counters["peak_channel_events"], peak_events_));
}

}  // namespace weft::detail
