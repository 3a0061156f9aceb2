#include "runtime/sampling/sampled_partition.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include <fmt/format.h>

namespace weft::detail {
namespace {

constexpr int timed_steps_in_batch = 8;
constexpr double batch_seconds = 0.004;  // the span that a batch aims at, if the overhead allows
constexpr double longest_stride = 512;
constexpr double most_overhead = 0.005;  // as a share of the time spent working

}  // namespace

SampledPartition::SampledPartition(std::unique_ptr<Partition> inner, Region& region, Track& track,
                                   Probe::Clock::time_point start)
    : inner_(std::move(inner)),
      region_(region),
      track_(track),
      start_(start),
      random_(region.id() + 1),
      batch_start_(seconds()) {
  inner_->attach(track.probe);
  if (track.timeline.samples().empty()) track.timeline.add(sample());
}

Step SampledPartition::step_and_sample(const StepLimits& limits) {
  if (track_.probe.is_timing()) {
    end_timed_step();
    if (++timed_steps_ == timed_steps_in_batch) {
      end_batch();
      if (track_.timeline.is_due(batch_start_)) track_.timeline.add(sample());
    }
    // The stride is random, since a fixed one could coincide with the GVT period or the
    // scheduler's.
    untimed_ = static_cast<std::int64_t>(random_() % (2 * stride_ - 1));
    if (untimed_ > 0) return inner_->step(limits);
  }
  track_.probe.start_timing();
  const Step step = inner_->step(limits);
  track_.probe.switch_to(Activity::idle);
  worked_ = step != Step::waiting;
  return step;
}

void SampledPartition::end_timed_step() {
  const TimeSplit spent = track_.probe.stop_timing();
  for (std::size_t i = 0; i < spent.size(); ++i) {
    batch_[worked_ ? i : static_cast<std::size_t>(Activity::idle)] += spent[i];
  }
}

void SampledPartition::end_batch() {
  const double now = seconds();
  const double span = now - std::exchange(batch_start_, now);
  // A batch that has no timed step yet is split among the activities as the leg so far was.
  TimeSplit shares = batch_ != TimeSplit{} ? batch_ : spent_;
  if (shares == TimeSplit{}) shares[static_cast<std::size_t>(Activity::idle)] = 1;
  const double whole = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (std::size_t i = 0; i < shares.size(); ++i) spent_[i] += span * shares[i] / whole;

  const double factor = std::min(batch_seconds / std::max(span, 1e-9), 8.0);
  const double working = std::accumulate(batch_.begin(), batch_.end() - 1, 0.0);  // idle is last
  const double overhead = track_.probe.take_overhead();
  const double affordable = working > 0 ? overhead / working / most_overhead : stride_;
  stride_ = static_cast<std::uint32_t>(
      std::clamp(std::max(stride_ * factor, affordable) + 0.5, 1.0, longest_stride));
  batch_ = {};
  timed_steps_ = 0;
}

void SampledPartition::finish() {
  if (track_.probe.is_timing()) end_timed_step();
  end_batch();
  inner_->finish();
  track_.total = sample();
  track_.timeline.end_with(track_.total);
}

void SampledPartition::report(Counters& counters) const {
  inner_->report(counters);
  for (std::size_t i = 0; i < spent_.size(); ++i) {
    counters.add(fmt::format("time_{}_seconds", activity_names[i]), spent_[i]);
  }
}

Sample SampledPartition::sample() const {
  Counters counters;
  inner_->report(counters);
  const Time end_time = region_.world().settings.end_time;
  Sample sample = track_.total;
  sample.seconds = batch_start_;
  sample.clock = std::min(inner_->clock(), end_time);
  sample.gvt = std::min(inner_->global_floor().time, end_time);
  sample.processed += counters["events_processed"];
  sample.undone += counters["events_undone"];
  sample.rollbacks += counters["rollbacks"];
  sample.window = counters["window_events"];
  sample.bytes =
      static_cast<double>(region_.pool().bytes_in_use() + region_.pending_count() * sizeof(Entry));
  for (std::size_t i = 0; i < spent_.size(); ++i) sample.spent[i] += spent_[i];
  return sample;
}

double SampledPartition::seconds() const {
  return std::chrono::duration<double>(Probe::Clock::now() - start_).count();
}

}  // namespace weft::detail
