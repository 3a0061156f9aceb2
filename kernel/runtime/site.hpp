#pragma once

#include <memory>
#include <vector>

#include "core/region.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// One partition's region and its end of the transport, which last from leg to leg.
struct Site {
  Site(const World& world, PartitionId id, Transport& transport)
      : region(world, id), courier(region, transport) {}

  Region region;
  Courier courier;
};

// Those of one process, in the order of their partitions.
using Sites = std::vector<std::unique_ptr<Site>>;

}  // namespace weft::detail
