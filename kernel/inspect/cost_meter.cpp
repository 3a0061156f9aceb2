#include "inspect/cost_meter.hpp"

#include <algorithm>
#include <ctime>
#include <utility>

#include "core/event_sampler.hpp"

namespace weft::detail {
namespace {

// The least of a few timings. A copy that throws is left for a parallel run to report.
template <class Copy>
double least_time_of(const Copy& copy) {
  double least = never;
  try {
    for (int i = 0; i < 3; ++i) {
      const auto start = EventSampler::Clock::now();
      copy();
      least = std::min(least, nanoseconds_since(start));
    }
  } catch (...) {
    return 0;
  }
  return least;
}

}  // namespace

double ClockMeter::end_handler(const Envelope& /*event*/) {
  // Asking for the processor time is a system call, so only a long interval is looked into.
  constexpr std::chrono::microseconds long_interval(50);
  const double taken = nanoseconds_since(started_);
  const bool is_long = taken > std::chrono::duration<double, std::nano>(long_interval).count();
  const bool follows_gap = started_ - ended_ > long_interval;
  const double lost = is_long || follows_gap ? take_lost_time() : 0;
  ended_ = is_long ? Clock::now() : started_;
  // A loss that exceeds the handler's whole time fell into the gap before it.
  return is_long && !(follows_gap && lost > taken) ? std::max(taken - lost, 1.0) : taken;
}

double ClockMeter::take_lost_time() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  const std::chrono::duration<double, std::nano> lost = Clock::now().time_since_epoch() -
                                                        std::chrono::seconds(used.tv_sec) -
                                                        std::chrono::nanoseconds(used.tv_nsec);
  return std::max(lost.count() - std::exchange(lost_so_far_, lost.count()), 0.0);
}

double ClockMeter::saving(const Value& state) {
  return least_time_of([&] {
    spare_.save(state, undo_log_bytes_);
    spare_.reset();
  });
}

double ClockMeter::copying(const Value& event) {
  return least_time_of([&] {
    spare_.copy(event);
    spare_.reset();
  });
}

}  // namespace weft::detail
