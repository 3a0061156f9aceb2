#include "core/cancelled_timers.hpp"

namespace weft::detail {

CancelledTimers::~CancelledTimers() {
  for (const auto& [key, cancellation] : timers_) {
    if (cancellation.parked != nullptr) release_envelope(pool_, cancellation.parked);
  }
}

void CancelledTimers::confirm(const EventKey& timer) {
  const auto found = timers_.find(timer);
  if (found->second.parked != nullptr) {
    release_envelope(pool_, found->second.parked);
    timers_.erase(found);
  } else {
    found->second.confirmed = true;
    ++confirmed_;
  }
}

Envelope* CancelledTimers::revoke(const EventKey& timer) {
  return timers_.extract(timer).mapped().parked;
}

void CancelledTimers::take(Envelope* timer) {
  const auto found = timers_.find(timer->key);
  if (found->second.confirmed) {
    timers_.erase(found);
    --confirmed_;
    release_envelope(pool_, timer);
  } else {
    found->second.parked = timer;
  }
}

void CancelledTimers::forget_confirmed() {
  std::erase_if(timers_, [](const auto& timer) { return timer.second.confirmed; });
  confirmed_ = 0;
}

}  // namespace weft::detail
