#pragma once

#include <cstdint>
#include <memory>
#include <random>

#include "runtime/sampling/recording.hpp"

namespace weft::detail {

// Wraps a partition of any engine, and times a few of its steps.
//
// A step is too short to read the clock in every one. About two steps in each millisecond are
// picked at random, and timed until the next step begins. After a batch of 8 timed steps, all the
// wall time that the batch spanned is split among the activities in the proportions that those
// steps showed.
class alignas(cache_line) SampledPartition final : public Partition {
 public:
  SampledPartition(std::unique_ptr<Partition> inner, Region& region, Track& track,
                   Probe::Clock::time_point start);

  Step step(const StepLimits& limits) override {
    return --untimed_ > 0 ? inner_->step(limits) : step_and_sample(limits);
  }
  Time committed_time() const override { return inner_->committed_time(); }
  Time clock() const override { return inner_->clock(); }
  Time settled_time() const override { return inner_->settled_time(); }
  EventKey global_floor() const override { return inner_->global_floor(); }
  void stop_at(Time horizon) override { inner_->stop_at(horizon); }
  void finish() override;
  void report(Counters& counters) const override;

 private:
  Step step_and_sample(const StepLimits& limits);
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
  bool worked_ = false;       // whether the step being timed did any work
  std::uint32_t stride_ = 1;  // the mean number of steps from one timed step to the next
  int timed_steps_ = 0;       // the timed steps so far in this batch
  double batch_start_;
  TimeSplit batch_{};
  TimeSplit spent_{};  // the seconds of this leg, by activity
};

}  // namespace weft::detail
