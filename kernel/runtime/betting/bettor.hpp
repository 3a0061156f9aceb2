#pragma once

#include <algorithm>
#include <cstddef>

#include "core/bet.hpp"
#include "partitioning/dynamic/workload.hpp"

namespace weft::detail {

// Decides what a real run bets on, from the lookahead that its samples suggest and from its losses.
// All times are in seconds.
class Bettor {
 public:
  explicit Bettor(std::size_t memory_limit) : memory_limit_(memory_limit) {}

  Bet bet(const Workload::LikelyLookahead& likely, double elapsed, double seconds_left) const {
    const Time lookahead = std::min(likely.lookahead, ceiling_);
    // Each loss shows a safer lookahead, so the first two are soon made good.
    const bool can_afford = losses_ <= 2 || lost_ <= elapsed / 32;
    return {can_afford && lookahead >= likely.least_useful ? lookahead : 0,
            std::clamp(elapsed / 16, 0.01, 1.0),
            affordable_bytes(elapsed + seconds_left, memory_limit_)};
  }

  // A send with this delay has undone `seconds` of work.
  void lose(Time delay, double seconds) {
    ceiling_ = std::min(ceiling_, delay / 2);
    lost_ += seconds;
    ++losses_;
  }

 private:
  std::size_t memory_limit_;
  Time ceiling_ = never;
  double lost_ = 0;
  int losses_ = 0;
};

}  // namespace weft::detail
