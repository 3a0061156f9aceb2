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
// Each GVT estimate gives such a bound. Neighbours (see Lookaheads) also send each other promises,
// as null messages do, which gives a fresher one. A partition executes and undoes nothing below
// both its next event and its own safe bound, so all that it will send or cancel is at least the
// lookahead of that pair of partitions later.
class SafeBound {
 public:
  // No event of this leg is earlier than `start`.
  SafeBound(Courier& courier, const Lookaheads& lookaheads, Time start)
      : courier_(courier), start_(start), are_many_(!courier.can_tell_everyone()) {
    if (!lookaheads.has_neighbours()) return;
    for (const PartitionId from : lookaheads.senders_to(courier.id())) senders_.push_back({from});
    if (senders_.empty()) time_ = never;
    for (const Lookaheads::Link& link : lookaheads.links_from(courier.id())) {
      const Time lookahead = std::max(link.lookahead, courier.assumed_lookahead());
      // Among many, a round of GVT takes as long as dozens of promises do.
      receivers_.push_back({link.to, lookahead, are_many_ ? 32 * lookahead : 0});
    }
  }

  Time time() const { return time_; }

  // Takes the message if it is a promise.
  bool hear(const Control& control) {
    const auto promise = control.as<Promise>();
    if (!promise) return false;
    Time least = never;
    for (Sender& sender : senders_) {
      if (sender.id == control.from()) sender.promised = promise->time;
      least = std::min(least, sender.promised);
    }
    time_ = std::max(time_, least);
    return true;
  }

  void update(const Estimate& estimate) {
    estimated_ = estimate.safe;
    time_ = std::max(time_, estimate.safe);
  }

  // Call it after the step's events have been posted. `next` is the earliest unprocessed event.
  void announce(Time next, bool is_stalled) {
    const Time floor = std::max(std::min(next, time_), start_);
    for (Receiver& receiver : receivers_) {
      const Time promise = floor + receiver.lookahead;
      // The receiver learns the estimate anyway, so with no lookahead nothing is ever sent.
      if (promise <= std::max({receiver.promised, estimated_, start_})) continue;
      // Promises would creep through an idle stretch, which GVT crosses in one round.
      if (next == receiver.next && next > promise && promise > estimated_ + receiver.longest_creep)
        continue;
      // Among many, each promise that is passed on sets off more. So a busy partition sends none
      // for a small advance, nor while it speculates far beyond it.
      const bool is_slight = promise < receiver.promised + receiver.lookahead ||
                             next > promise + receiver.longest_creep;
      if (are_many_ && !is_stalled && is_slight) continue;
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
  struct Sender {
    PartitionId id;
    Time promised = -never;
  };
  struct Receiver {
    PartitionId id;
    Time lookahead;
    Time longest_creep;  // past the estimate, while this partition is idle
    Time promised = -never;
    Time next = -never;  // this partition's next event when it made that promise
  };

  Courier& courier_;
  const Time start_;
  const bool are_many_;
  Time time_ = -never;
  Time estimated_ = -never;
  CacheAlignedVector<Sender> senders_;
  CacheAlignedVector<Receiver> receivers_;
};

}  // namespace weft::detail
