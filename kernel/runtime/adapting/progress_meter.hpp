#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>
#include <weft/types.hpp>

namespace weft::detail {

// Tells progress from running ahead. A partition that depends on no other, such as a source of
// jobs, commits events far ahead of the rest. That brings the end of the run no nearer, so those
// events count only as the slowest partition passes them.
class ProgressMeter {
 public:
  struct Committed {
    double events;  // since begin()
    Time until;
  };

  void begin(std::size_t partitions) { counted_.assign(partitions, 0); }

  // The events that have been passed since the last call. Those of a partition that have yet to
  // count are taken to be evenly spread over its lead.
  double advance(std::span<const Committed> partitions) {
    const Time slowest = std::ranges::min(partitions, {}, &Committed::until).until;
    const Time before = std::min(std::exchange(slowest_, slowest), slowest);
    double progress = 0;
    for (std::size_t i = 0; i < partitions.size(); ++i) {
      const auto [events, until] = partitions[i];
      const bool leads = until > slowest && until < never;
      const double passed =
          (events - counted_[i]) * (leads ? (slowest - before) / (until - before) : 1);
      counted_[i] += passed;
      progress += passed;
    }
    return progress;
  }

 private:
  std::vector<double> counted_;  // by partition
  Time slowest_ = 0;
};

}  // namespace weft::detail
