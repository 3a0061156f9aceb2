#pragma once

#include <algorithm>
#include <cstdint>

#include "base/cache_aligned.hpp"
#include "time_warp/gvt/gvt.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// The time below which no event or antimessage can arrive any more, thanks to lookahead.
//
// Each GVT estimate gives one. A few partitions also exchange promises at every step, as null
// messages do, which is fresher: a partition executes and undoes nothing below both its next event
// and its own safe bound, so all that it will send or cancel is at least the lookahead later.
class SafeBound {
 public:
  SafeBound(Courier& courier, Time lookahead) : courier_(courier), lookahead_(lookahead) {
    if (courier.partitions() == 1) time_ = never;
    if (lookahead > 0 && courier.can_tell_everyone()) {
      promises_.assign(courier.partitions(), -never);
      promises_[courier.id()] = never;
    }
  }

  Time time() const { return time_; }

  // Takes the message if it is a promise.
  bool hear(const Control& control) {
    const auto promise = control.as<Promise>();
    if (promise) promises_[control.from()] = promise->time;
    return promise.has_value();
  }

  void update(const Estimate& estimate) {
    time_ = std::max(time_, estimate.safe);
    if (promises_.empty()) return;
    time_ = std::max(time_, *std::min_element(promises_.begin(), promises_.end()));
  }

  // After the step's events have been posted.
  void announce(Time next) {
    const Time promise = std::max(std::min(next, time_), 0.0) + lookahead_;
    // Idle stretches are left to GVT, which crosses them in one round.
    if (promises_.empty() || promise <= promised_ || (next == next_ && next > promise)) return;
    promised_ = promise;
    next_ = next;
    courier_.post_to_everyone(Promise{promise});
  }

 private:
  struct Promise {
    static constexpr std::uint8_t tag = 7;
    Time time;
  };

  Courier& courier_;
  const Time lookahead_;
  Time time_ = -never;
  CacheAlignedVector<Time> promises_;  // by partition; empty if none are exchanged
  Time promised_ = -never;
  Time next_ = -never;  // when that was promised
};

}  // namespace weft::detail
