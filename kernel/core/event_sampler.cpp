#include "core/event_sampler.hpp"

namespace weft::detail {
namespace {

double raw_nanoseconds_since(EventSampler::Clock::time_point start) {
  return std::chrono::duration<double, std::nano>(EventSampler::Clock::now() - start).count();
}

}  // namespace

double nanoseconds_since(EventSampler::Clock::time_point start) {
  const double elapsed = raw_nanoseconds_since(start);
  static const double clock_cost = [] {
    double least = never;
    for (int i = 0; i < 16; ++i)
      least = std::min(least, raw_nanoseconds_since(EventSampler::Clock::now()));
    return least;
  }();
  return std::max(elapsed - clock_cost, 1.0);
}

void EventSampler::add(ObjectId receiver, const EventKey& key, Clock::time_point start) {
  const double nanoseconds = nanoseconds_since(start);
  // A thread that loses its core during a handler must not move the mean far.
  mean_ = mean_ == 0 ? nanoseconds : mean_ + (std::min(nanoseconds, 8 * mean_) - mean_) / 8;
  std::uint32_t stride = kept_stride_;
  if (stride != 0) {
    samples_.push_back({receiver, key.sender, key.time,
                        static_cast<float>(std::min(key.time - key.send_time, 1e30)),
                        static_cast<float>(nanoseconds)});
  } else {
    constexpr double nanoseconds_between_samples = 50'000;
    stride =
        static_cast<std::uint32_t>(std::clamp(nanoseconds_between_samples / mean_, 1.0, 2048.0));
  }
  // A fixed stride could fall in with a rhythm of the model.
  events_to_sample() = 1 + random_.below(2 * stride - 1);
}

}  // namespace weft::detail
