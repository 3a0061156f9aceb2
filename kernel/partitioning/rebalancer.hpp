#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/region.hpp"

namespace weft::detail {

// Mends a layout in blocks that leaves one thread with most of the work, as a hot spot does, by
// dealing the objects anew in narrow stripes. Wherever the spot then moves, all partitions share
// it. More events cross between partitions afterwards, so it pays only if events are costly.
class Rebalancer {
 public:
  // `regions` are all of the run's, and hold blocks of `placement`.
  Rebalancer(std::span<Region* const> regions, Placement& placement)
      : regions_(regions), placement_(placement), committed_(regions.size()) {}

  // Between slices: whether the imbalance has by now cost more than dealing anew would. `seconds`
  // have passed since the last call.
  bool would_pay(double seconds);

  // Between legs. Each partition keeps its number of objects. The objects stay where they are in
  // memory, so from now on no region may be destroyed before the objects of all.
  void deal_in_stripes();

 private:
  std::span<Region* const> regions_;
  Placement& placement_;
  std::vector<std::uint64_t> committed_;  // by region, at the last call
  double seconds_lost_ = 0;               // since the load was last even
};

}  // namespace weft::detail
