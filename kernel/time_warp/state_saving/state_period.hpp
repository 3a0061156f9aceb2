#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace weft::detail {

// How many events share one saved state.
//
// Saving every n events costs save / n for each event, and a rollback coasts through n / 2 of
// them. The sum is least at n = sqrt(2 * events per rollback * save / event).
class StatePeriod {
 public:
  explicit StatePeriod(std::optional<std::uint32_t> fixed)
      : is_adaptive_(!fixed), period_(std::min(fixed.value_or(1), longest_fixed)) {}

  std::uint32_t events() const { return period_; }

  static constexpr std::uint64_t events_per_sample = 256;

  void note_state_size(std::size_t bytes) {
    state_bytes_ += (static_cast<double>(bytes) - state_bytes_) / 8;
  }

  // Only a state that is large enough to be saved less often needs its events timed.
  bool wants_event_cost() const { return is_adaptive_ && longest_ > 1; }
  void note_event_cost(double nanoseconds) {
    event_cost_ += (std::clamp(nanoseconds, least_event_cost, 4 * event_cost_) - event_cost_) / 4;
  }

  // Takes the counts so far: of speculative events, rollbacks, and all events committed.
  void adapt(std::uint64_t events, std::uint64_t rollbacks, std::uint64_t commits) {
    if (!is_adaptive_ || events - events_ < 256) return;
    recent_events_ = 0.9 * recent_events_ + static_cast<double>(events - events_);
    recent_rollbacks_ = 0.9 * recent_rollbacks_ + static_cast<double>(rollbacks - rollbacks_);
    recent_commits_ = 0.9 * recent_commits_ + static_cast<double>(commits - commits_);
    events_ = events;
    commits_ = commits;
    rollbacks_ = rollbacks;

    // The events kept for coasting fill a cache line each, and should not outweigh the state. Nor
    // can they run as certain, so the more do, the fewer are kept.
    const double speculative_share = std::min(recent_events_ / (recent_commits_ + 1), 1.0);
    longest_ = std::clamp(speculative_share * state_bytes_ / 64, 1.0, 128.0);
    const double save_cost =
        10 + state_bytes_ / 16;  // in nanoseconds, for memory that is not in cache
    const double best =
        std::sqrt(2 * recent_events_ / (recent_rollbacks_ + 1) * save_cost / event_cost_);
    period_ = static_cast<std::uint32_t>(std::clamp(best, 1.0, longest_));
  }

 private:
  static constexpr double least_event_cost = 25;
  static constexpr std::uint32_t longest_fixed = 1000;  // a snapshot has room for all its events

  const bool is_adaptive_;
  std::uint32_t period_;
  double longest_ = 1;
  double state_bytes_ = 0;
  double event_cost_ = least_event_cost;
  double recent_events_ = 0;
  double recent_rollbacks_ = 0;
  double recent_commits_ = 0;
  std::uint64_t events_ = 0;
  std::uint64_t commits_ = 0;
  std::uint64_t rollbacks_ = 0;
};

}  // namespace weft::detail
