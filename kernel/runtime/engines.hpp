#pragma once

#include <memory>

#include "core/partition.hpp"
#include "core/region.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// The chosen engine's state machine for a region that holds the committed state at `start`.
std::unique_ptr<Partition> make_partition(Region& region, Courier& courier, Time start,
                                          Time horizon);

}  // namespace weft::detail
