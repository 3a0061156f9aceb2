#pragma once

#include <algorithm>
#include <utility>

namespace weft::detail {

// Tells progress from running ahead. A partition that depends on no other, such as a source of
// jobs, commits events far ahead of the rest, and what it sends piles up. That brings the end of
// the run no nearer, so those events count only as the pile is worked off.
class Backlog {
 public:
  // The progress of a slice that has committed `events`, and has left `pending` ones.
  double progress(double events, double pending, bool is_parallel) {
    if (!is_parallel || usual_ == 0) usual_ = std::max({usual_, pending, 512.0});
    const double before = std::exchange(surplus_, std::max(pending - 2 * usual_, 0.0));
    return is_parallel ? std::max(events - (surplus_ - before), 0.0) : events;
  }

 private:
  double usual_ = 0;  // the most events that were pending at the start or on one thread
  double surplus_ = 0;
};

}  // namespace weft::detail
