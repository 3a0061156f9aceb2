#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/counters.hpp"
#include "core/bet.hpp"
#include "runtime/betting/recovery_point.hpp"

namespace weft::detail {

// The work that a run has at stake in a Bet: all since its recovery point. It decides when to take
// a new point, so that copying stays a small share of the run.
class Stake {
 public:
  // Before a leg from `time`: covers the bet with a recovery point if it can, and returns the
  // lookahead that the leg may then assume. `counters` are those of earlier deployments.
  Time cover(const Bet& bet, const Deployment& deployment, Time time,
             std::span<const Counters> counters);
  // After each slice, with the mean number of events that a partition has committed in it.
  void pass(double seconds, double events);
  // Whether cover() would now take a new point, or begin or end a bet.
  bool needs_cut(const Bet& bet) const;
  // The state has been changed from outside, so the point no longer leads to it.
  void drop_point() { point_.reset(); }

  double seconds() const { return age_; }
  // After a loss: restores the point in a deployment with no events, counts all that has committed
  // since as undone, and returns the point's time.
  Time forfeit(Deployment& deployment, std::span<Counters> counters);

 private:
  bool is_old(const Bet& bet) const;
  bool can_take_point(const Bet& bet) const;
  void take_point(const Bet& bet, const Deployment& deployment);

  std::optional<RecoveryPoint> point_;
  Time time_ = 0;
  std::vector<double> committed_;  // by partition, at the point
  bool is_betting_ = false;
  double events_in_leg_ = 0;
  double age_ = 0;                 // of the last point, in seconds
  double copying_seconds_ = 0;     // for the last point
  std::size_t too_few_bytes_ = 0;  // a point has been found to need more than these
};

}  // namespace weft::detail
