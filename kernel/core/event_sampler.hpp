#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <utility>
#include <vector>

#include <weft/detail/event_key.hpp>
#include <weft/random.hpp>

namespace weft::detail {

// One execution of an event, as measured.
struct EventSample {
  ObjectId receiver;
  ObjectId sender;
  Time time;
  float delay;        // from its sending to its receipt, in virtual time
  float nanoseconds;  // in the handler
};

// Times a few of one region's handlers, chosen at random. What it measures decides how states are
// saved and where objects live, and never an answer. It takes no samples until it is started.
class EventSampler {
 public:
  using Clock = std::chrono::steady_clock;

  // Call it once for each event.
  bool is_due() { return --countdown_ == 0; }

  // Makes every event due, for a caller that has more to do with each and wants no second test in
  // the loop of the others. Call it before sampling starts.
  void make_all_due() {
    all_are_due_ = true;
    countdown_ = 1;
  }
  // Call it once for each event that is due. Says whether to add() this one.
  bool wants_sample() {
    if (all_are_due_) countdown_ = 1;
    return !all_are_due_ || --slow_countdown_ == 0;
  }

  // Samples often enough to know mean_nanoseconds(), unless it is sampling already.
  void start() {
    if (kept_stride_ == 0) events_to_sample() = 1;
  }
  // From now on it samples one event in `stride`, and keeps the samples for take().
  void keep(std::uint32_t stride) {
    kept_stride_ = stride;
    if (events_to_sample() > stride) events_to_sample() = 1 + random_.below(stride);
  }
  std::vector<EventSample> take() { return std::exchange(samples_, {}); }

  void add(ObjectId receiver, const EventKey& key, Clock::time_point start);

  // Of recent handlers; 0 before the first sample.
  double mean_nanoseconds() const { return mean_; }
  // For a simulated machine, where nothing is timed.
  void set_mean_nanoseconds(double mean) { mean_ = mean; }

 private:
  std::uint64_t& events_to_sample() { return all_are_due_ ? slow_countdown_ : countdown_; }

  std::uint64_t countdown_ = UINT64_MAX;
  std::uint64_t slow_countdown_ = UINT64_MAX;  // to the next sample, if all events are due
  bool all_are_due_ = false;
  std::uint32_t kept_stride_ = 0;
  double mean_ = 0;
  Random random_{0};
  std::vector<EventSample> samples_;
};

// The time since `start`, less what reading the clock takes.
double nanoseconds_since(EventSampler::Clock::time_point start);

}  // namespace weft::detail
