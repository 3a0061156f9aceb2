#pragma once

#include <bit>
#include <cstddef>
#include <unordered_map>

#include "core/envelope.hpp"

namespace weft::detail {

// The timers of one partition that are cancelled but still in the pending set. A cancelled timer is
// dropped when it reaches the front. A timer that is never cancelled costs nothing here.
//
// A cancellation is tentative until the event that made it commits, which confirms it, or is
// undone, which revokes it. If the timer reaches the front in the meantime it is parked here, in
// case a rollback needs it again.
class CancelledTimers {
 public:
  explicit CancelledTimers(Pool& pool) : pool_(pool) {}
  CancelledTimers(const CancelledTimers&) = delete;
  ~CancelledTimers();

  bool empty() const { return timers_.empty(); }
  std::size_t confirmed() const { return confirmed_; }
  std::size_t bytes() const { return timers_.size() * 96; }

  // Cancels a timer tentatively. Returns false if it was cancelled already.
  bool cancel(const EventKey& timer) { return timers_.try_emplace(timer).second; }
  void confirm(const EventKey& timer);
  // Undoes a cancellation. Returns the timer's envelope if it must go back into the pending set.
  Envelope* revoke(const EventKey& timer);

  bool contains(const EventKey& timer) const { return timers_.contains(timer); }
  // Takes a cancelled timer that has left the pending set.
  void take(Envelope* timer);
  // Call this once every cancelled timer has been taken from the pending set. A confirmed
  // cancellation that is left then has no timer: it repeats that of a timer which was dropped
  // earlier.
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
