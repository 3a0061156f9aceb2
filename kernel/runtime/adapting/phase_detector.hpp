#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "core/event_sampler.hpp"

namespace weft::detail {

// Notices when a model enters a phase with far more or far fewer events under way.
//
// By Little's law that number is the sum of the executed events' delays over the virtual time that
// they cover. Unlike the size of the pending set, it leaves out events that wait for a later phase.
class PhaseDetector {
 public:
  // Takes samples of one in `stride` events.
  void add(std::span<const EventSample> samples, double stride) {
    for (const EventSample& sample : samples) {
      delays_ += stride * sample.delay;
      first_ = std::min(first_, sample.time);
      last_ = std::max(last_, sample.time);
    }
    count_ += samples.size();
  }

  void end_slice() {
    if (count_ < 128 || last_ == first_) return;
    under_way_ = std::max(delays_ / (last_ - first_), 1.0);
    if (known_ == 0) known_ = under_way_;
    if (under_way_ > factor_ * known_ || known_ > factor_ * under_way_) {
      has_changed_ = true;
      known_ = under_way_;
      factor_ *= 1.5;  // so that a model that is merely erratic soon goes unnoticed
    }
    drop_samples();
  }

  void drop_samples() {
    delays_ = 0;
    count_ = 0;
    first_ = never;
    last_ = -never;
  }

  // As last measured, or infinity.
  double events_under_way() const { return under_way_; }
  // Whether a new phase has begun since the last call.
  bool take_change() { return std::exchange(has_changed_, false); }

 private:
  double delays_ = 0;
  std::size_t count_ = 0;
  Time first_ = never;
  Time last_ = -never;
  double under_way_ = never;
  double known_ = 0;  // events under way when the present phase began
  double factor_ = 8;
  bool has_changed_ = false;
};

}  // namespace weft::detail
