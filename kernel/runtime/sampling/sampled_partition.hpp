#pragma once

#include <cstdint>
#include <memory>
#include <random>

#include "runtime/sampling/recording.hpp"

namespace weft::detail {

// Any engine's partition, with a few of its steps timed.
//
// A step is too short to read the clock in each. Steps are picked at random, a few in each
// millisecond, and timed until the next step begins. After a batch of these, the wall time that the
// batch spanned is shared out among the activities as the timed steps' was.
class alignas(cache_line) SampledPartition final : public Partition {
 public:
  SampledPartition(std::unique_ptr<Partition> inner, Region& region, Track& track,
                   Probe::Clock::time_point start);

  Step step() override { return --untimed_ > 0 ? inner_->step() : step_and_sample(); }
  Time clock() const override { return inner_->clock(); }
  Time settled_time() const override { return inner_->settled_time(); }
  EventKey global_floor() const override { return inner_->global_floor(); }
  void stop_at(Time horizon) override { inner_->stop_at(horizon); }
  void finish() override;
  void report(Counters& counters) const override;

 private:
  Step step_and_sample();
  void end_timed_step();
  void end_batch();
  Sample sample() const;
  double seconds() const;

  const std::unique_ptr<Partition> inner_;
  std::int64_t untimed_ = 0;  // steps until the next timed one
  Region& region_;
  Track& track_;
  const Probe::Clock::time_point start_;
  std::minstd_rand random_;
  bool worked_ = false;       // in the step being timed
  std::uint32_t stride_ = 1;  // the mean number of steps from one timed step to the next
  int timed_steps_ = 0;       // in this batch
  double batch_start_;
  TimeSplit batch_{};
  TimeSplit spent_{};  // in this leg
};

}  // namespace weft::detail
