#pragma once

#include "partitioning/layout.hpp"

namespace weft::detail {

// Gives the partitions equal numbers of events, and cuts little of the traffic, as seen in a short
// sequential run. That run's length depends on no clock. Its lines are dropped, and an error only
// ends it.
Layout place_by_profile(const LayoutRequest& request);

}  // namespace weft::detail
