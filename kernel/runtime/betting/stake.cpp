#include "runtime/betting/stake.hpp"

#include <algorithm>

#include "base/stopwatch.hpp"

namespace weft::detail {

Time Stake::cover(const Bet& bet, const Deployment& deployment, Time time,
                  std::span<const Counters> counters) {
  events_in_leg_ = 0;
  if (is_old(bet)) point_.reset();
  if (bet.lookahead > 0 && !point_ && can_take_point(bet)) {
    take_point(bet, deployment);
    time_ = time;
    committed_.clear();
    for (const Counters& earlier : counters) committed_.push_back(earlier["events_committed"]);
    for (const Region* region : deployment.regions())
      committed_[region->local_index()] += static_cast<double>(region->events_committed());
  }
  is_betting_ = bet.lookahead > 0 && point_;
  return is_betting_ ? bet.lookahead : 0;
}

void Stake::pass(double seconds, double events) {
  age_ += seconds;
  events_in_leg_ += events;
  if (!is_betting_ && is_old({})) point_.reset();
}

bool Stake::needs_cut(const Bet& bet) const {
  // A cut undoes what is speculative, so with slow handlers frequent ones would stop all progress.
  if (events_in_leg_ < 32) return false;
  if (is_betting_) return bet.lookahead == 0 || is_old(bet);
  return bet.lookahead > 0 && can_take_point(bet);
}

bool Stake::is_old(const Bet& bet) const {
  return age_ > std::max(bet.seconds, 50 * copying_seconds_);
}

bool Stake::can_take_point(const Bet& bet) const {
  return age_ >= 50 * copying_seconds_ && bet.most_bytes / 2 > too_few_bytes_;
}

void Stake::take_point(const Bet& bet, const Deployment& deployment) {
  try {
    if (const auto bytes = RecoveryPoint::bytes_for(deployment, bet.most_bytes)) {
      const Stopwatch copying;
      point_.emplace(deployment);
      copying_seconds_ = static_cast<double>(*bytes) / copied_bytes_per_second;
      // Containers of many small nodes take longer, and half as long again to free.
      if (!deployment.world().repeatable)
        copying_seconds_ = std::max(copying_seconds_, 1.5 * copying.seconds());
      age_ = 0;
    } else {
      too_few_bytes_ = bet.most_bytes;
    }
  } catch (...) {
    too_few_bytes_ = SIZE_MAX;  // nothing has changed, and the run can do without bets
  }
}

Time Stake::forfeit(Deployment& deployment, std::span<Counters> counters) {
  point_.value().restore(deployment);
  for (std::size_t i = 0; i < counters.size(); ++i) {
    const double lost = counters[i]["events_committed"] - committed_[i];
    counters[i].add("events_committed", -lost);
    counters[i].add("events_undone", lost);
  }
  age_ = 0;
  return time_;
}

}  // namespace weft::detail
