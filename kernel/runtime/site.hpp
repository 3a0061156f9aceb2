#pragma once

#include <memory>
#include <vector>

#include "base/counters.hpp"
#include "core/region.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// What one partition keeps from leg to leg.
struct Site {
  Site(const World& world, PartitionId id, Transport& transport)
      : region(world, id), courier(region, transport) {}

  Region region;
  Courier courier;
  Counters counters;
};

// Those of one process, in the order of their partitions.
using Sites = std::vector<std::unique_ptr<Site>>;

}  // namespace weft::detail
