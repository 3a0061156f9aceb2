#pragma once

#include <bit>
#include <cstddef>
#include <unordered_map>

#include "core/envelope.hpp"

namespace weft::detail {

// The timers of one partition that are cancelled but still queued. A timer that is never cancelled
// costs nothing here; one that is, is dropped when it reaches the front.
//
// A cancellation is tentative until it is confirmed or revoked. If its timer reaches the front in
// the meantime it is parked here, in case it is wanted back.
class CancelledTimers {
 public:
  explicit CancelledTimers(Pool& pool) : pool_(pool) {}
  CancelledTimers(const CancelledTimers&) = delete;
  ~CancelledTimers();

  bool empty() const { return timers_.empty(); }
  std::size_t confirmed() const { return confirmed_; }
  std::size_t bytes() const { return timers_.size() * 96; }

  // False if the timer was cancelled already.
  bool cancel(const EventKey& timer) { return timers_.try_emplace(timer).second; }
  void confirm(const EventKey& timer);
  // Returns the timer's envelope if it must go back into the pending set.
  Envelope* revoke(const EventKey& timer);

  bool contains(const EventKey& timer) const { return timers_.contains(timer); }
  // Takes a cancelled timer that has left the pending set.
  void take(Envelope* timer);
  // For when every cancelled timer has been taken: what is left was cancelled twice.
  void forget_confirmed();

 private:
  struct Cancellation {
    bool confirmed = false;
    Envelope* parked = nullptr;
  };
  struct KeyHash {
    std::size_t operator()(const EventKey& key) const noexcept {
      return mix(mix(std::bit_cast<std::uint64_t>(key.send_time), key.sender), key.sequence);
    }
  };

  Pool& pool_;
  std::unordered_map<EventKey, Cancellation, KeyHash> timers_;
  std::size_t confirmed_ = 0;
};

}  // namespace weft::detail
