#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <weft/types.hpp>

namespace weft::detail {

// How far a partition may commit ahead of the slowest one.
//
// A cut must lie after every committed event. If a partition that depends on no other committed an
// event in the far future, no cut would come until the rest had caught up. So the limit lies as far
// ahead of the slowest partition as that one is likely to get in a given wall time.
class CommitLimit {
 public:
  Time time() const { return limit_; }

  // A leg begins, and the last one may have ended below the limit.
  void begin(Time start, double lead_seconds) {
    slowest_ = start;
    seconds_ = 0;
    limit_ = -never;
    raise(start, lead_seconds);
  }

  // After a slice of `seconds`, all events before `slowest` have committed.
  void advance(Time slowest, double seconds, double lead_seconds) {
    seconds_ += seconds;
    if (slowest > slowest_ && slowest < never) {
      earlier_rate_ = std::exchange(rate_, (slowest - slowest_) / std::max(seconds_, 1e-6));
      slowest_ = slowest;
      seconds_ = 0;
    }
    raise(slowest_, lead_seconds);
  }

 private:
  // A jump over an idle stretch says nothing about the pace after it, hence the lesser of two
  // rates.
  void raise(Time slowest, double lead_seconds) {
    const Time lead = std::min(rate_, earlier_rate_) * lead_seconds;
    limit_ = std::max(limit_, std::nextafter(slowest + lead, never));
  }

  Time limit_ = 0;
  Time slowest_ = 0;
  double seconds_ = 0;  // since `slowest_` last rose
  double rate_ = 0;     // virtual time for each second
  double earlier_rate_ = 0;
};

}  // namespace weft::detail
