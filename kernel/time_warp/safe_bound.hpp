#pragma once

#include <algorithm>
#include <cstdint>

#include "base/cache_aligned.hpp"
#include "time_warp/gvt/gvt.hpp"
#include "time_warp/lookaheads.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// The time below which no event or antimessage can arrive any more, thanks to lookahead.
//
// Each GVT estimate gives such a bound. Up to 8 partitions also send each other promises, as null
// messages do, which gives a fresher one. A partition executes and undoes nothing below both its
// next event and its own safe bound, so all that it will send or cancel is at least the lookahead
// of that pair of partitions later.
class SafeBound {
 public:
  // No event of this leg is earlier than `start`.
  SafeBound(Courier& courier, const Lookaheads& lookaheads, Time start)
      : courier_(courier), start_(start) {
    if (courier.partitions() == 1) time_ = never;
    if (courier.partitions() > Lookaheads::most_paired) return;
    heard_.assign(courier.partitions(), -never);
    heard_[courier.id()] = never;
    for (PartitionId to = 0; to < courier.partitions(); ++to) {
      if (to == courier.id()) continue;
      receivers_.push_back(
          {to, std::max(lookaheads.between(courier.id(), to), courier.assumed_lookahead())});
    }
  }

  Time time() const { return time_; }

  // Takes the message if it is a promise.
  bool hear(const Control& control) {
    const auto promise = control.as<Promise>();
    if (!promise) return false;
    heard_[control.from()] = promise->time;
    time_ = std::max(time_, *std::min_element(heard_.begin(), heard_.end()));
    return true;
  }

  void update(const Estimate& estimate) {
    estimated_ = estimate.safe;
    time_ = std::max(time_, estimate.safe);
  }

  // Call it after the step's events have been posted. `next` is the earliest unprocessed event.
  void announce(Time next) {
    const Time floor = std::max(std::min(next, time_), start_);
    for (Receiver& receiver : receivers_) {
      const Time promise = floor + receiver.lookahead;
      // The receiver learns the estimate anyway, so with no lookahead nothing is ever sent.
      if (promise <= std::max({receiver.promised, estimated_, start_})) continue;
      // Promises would creep through an idle stretch, which GVT crosses in one round.
      if (next == receiver.next && next > promise) continue;
      receiver.promised = promise;
      receiver.next = next;
      courier_.post(receiver.id, Promise{promise});
    }
  }

 private:
  struct Promise {
    static constexpr std::uint8_t tag = 7;
    Time time;
  };
  struct Receiver {
    PartitionId id;
    Time lookahead;
    Time promised = -never;
    Time next = -never;  // this partition's next event when it made that promise
  };

  Courier& courier_;
  const Time start_;
  Time time_ = -never;
  Time estimated_ = -never;
  CacheAlignedVector<Time> heard_;  // the latest promise from each partition
  CacheAlignedVector<Receiver> receivers_;
};

}  // namespace weft::detail
