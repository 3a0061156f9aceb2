#include "cli/supervision/stall_detector.hpp"

#include <algorithm>
#include <utility>

namespace weft::detail {
namespace {

// In seconds. docs/failures.md gives these figures.
constexpr double stall_before_warning = 5;
constexpr double stall_before_exit = 3;
constexpr double stall_before_losing_checkpoint = 10;
constexpr double stall_before_giving_up = 30;  // with no signal to say that someone is waiting
constexpr double grace_after_signal = 1;

// A stuck handler has run this many times as long as the longest that has returned.
constexpr double stuck_factor = 4;
constexpr std::uint32_t deepenings_of_a_loop = 5;

}  // namespace

std::optional<StallDetector::Stall> StallDetector::observe(double elapsed,
                                                           std::span<const HandlerSample> samples,
                                                           const Circumstances& circumstances) {
  if (circumstances.is_signalled) seconds_signalled_ += elapsed;
  follow_handlers(elapsed, samples);
  const bool clock_stands_still = follow_clock(elapsed);

  for (auto& [thread, track] : handlers_) {
    const double seconds = track.seconds;
    if (track.handler.has_returned || seconds < stuck_factor * longest_returned_) continue;
    Stall stall{Stall::Kind::stuck_handler, Stall::Action::exit, track.handler, seconds};
    const double patience =
        circumstances.will_save ? stall_before_losing_checkpoint : stall_before_exit;
    if (must_exit(seconds, patience, circumstances)) return stall;
    // Waiting as long as a restart would cost at most doubles the loss, if the handler is stuck.
    stall.action = Stall::Action::restart;
    if (track.handler.is_early && circumstances.restart_cost &&
        seconds >= std::max(stall_before_giving_up, *circumstances.restart_cost - seconds)) {
      return stall;
    }
    stall.action = Stall::Action::warn;
    if (seconds >= stall_before_warning && !std::exchange(track.warned, true)) return stall;
  }

  if (!clock_stands_still) return std::nullopt;
  Stall stall{Stall::Kind::still_clock, Stall::Action::exit, instant_.handler, instant_.seconds};
  if (must_exit(stall.seconds, stall_before_exit, circumstances)) return stall;
  stall.action = Stall::Action::warn;
  if (stall.seconds >= stall_before_warning && !std::exchange(instant_.warned, true)) return stall;
  return std::nullopt;
}

void StallDetector::follow_handlers(double elapsed, std::span<const HandlerSample> samples) {
  std::map<const void*, Track> running;
  for (const HandlerSample& sample : samples) {
    Track& track = running[sample.thread] = {sample.handler};
    const auto before = handlers_.find(sample.thread);
    if (before == handlers_.end() || before->second.handler != sample.handler) continue;
    track = before->second;
    track.is_idle = sample.handler.has_returned;
    if (!track.is_idle) track.seconds += elapsed;
    handlers_.erase(before);
  }
  for (const auto& [thread, returned] : handlers_) {
    longest_returned_ = std::max(longest_returned_, returned.seconds);
  }
  handlers_ = std::move(running);
}

// Says whether the latest samples show that the clock stands still.
bool StallDetector::follow_clock(double elapsed) {
  instant_.seconds += elapsed;
  const RunningHandler* earliest = nullptr;
  for (const auto& [thread, track] : handlers_) {
    if (track.is_idle) continue;
    if (earliest == nullptr || track.handler.key < earliest->key) earliest = &track.handler;
  }
  if (earliest == nullptr) return false;
  if (earliest->key.time != instant_.handler.key.time) {
    instant_ = {*earliest};
    deepenings_ = 0;
  } else if (earliest->key.depth > instant_.handler.key.depth) {
    instant_.handler = *earliest;
    return ++deepenings_ >= deepenings_of_a_loop;
  }
  return false;
}

bool StallDetector::must_exit(double seconds, double patience,
                              const Circumstances& circumstances) const {
  return (seconds_signalled_ >= grace_after_signal && seconds >= patience) ||
         (circumstances.is_out_of_time && seconds >= stall_before_giving_up);
}

}  // namespace weft::detail
