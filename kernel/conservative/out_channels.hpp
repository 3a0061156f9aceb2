#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "conservative/messages.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// The sending ends of one partition's bounded channels. An event takes room in its channel until
// the receiver gives credit for it. An event that finds no room waits here, and while any waits the
// partition executes nothing. InChannels says why that cannot deadlock.
//
// Events at or after the horizon need no room: their receiver may be done, and give no more credit.
class OutChannels {
 public:
  OutChannels(Region& region, Courier& courier, std::uint32_t capacity)
      : region_(region), courier_(courier), capacity_(capacity) {}
  OutChannels(const OutChannels&) = delete;
  ~OutChannels();

  std::uint32_t capacity() const { return capacity_; }

  // Posts a copy of the event, or keeps the copy here if its channel is full.
  void send(const Envelope& event, Time horizon) {
    if (event.receiver - recent_->first >= recent_->size) [[unlikely]] {
      recent_ = &channel_to(event.receiver);
    }
    if (!try_to_post(*recent_, event, horizon)) [[unlikely]] {
      hold_back(*recent_, event);
    }
  }

  void take_credit(PartitionId from, const Credit& credit);
  // Posts the waiting events for which there is room now.
  void resume(Time horizon);

  bool is_stalled() const { return !stalled_.empty(); }
  // No waiting event is below this.
  const EventKey& earliest_waiting() const { return earliest_waiting_; }

  void report(Counters& counters) const;

 private:
  struct End {
    Position first = 0;  // the receiver's range of positions
    std::uint32_t size = 0;
    std::uint32_t events = 0;  // events sent, and not yet credited
    std::vector<Envelope*> waiting;
  };

  bool try_to_post(End& channel, const Envelope& event, Time horizon) {
    if (event.key.time < horizon) {
      if (channel.events >= capacity_) return false;
      peak_events_ = std::max(peak_events_, channel.events + 1);
    }
    ++channel.events;
    courier_.post(event);
    return true;
  }

  End& channel_to(Position receiver);
  void hold_back(End& channel, const Envelope& event);

  Region& region_;
  Courier& courier_;
  const std::uint32_t capacity_;
  End nowhere_;
  End* recent_ = &nowhere_;
  std::unordered_map<PartitionId, End> channels_;  // the channels in use, by receiver
  std::vector<End*> stalled_;
  EventKey earliest_waiting_ = end_of_time;
  std::uint32_t peak_events_ = 0;
  std::uint64_t stalls_ = 0;
};

}  // namespace weft::detail
