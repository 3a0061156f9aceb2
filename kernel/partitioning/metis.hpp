#pragma once

#include <string_view>

#include "partitioning/layout.hpp"

namespace weft::detail {

// Gives the partitions equal numbers of objects, and cuts few of the declared arcs.
Layout place_by_arcs(const LayoutRequest& request);

// Throws InputError, which names the partitioner, if this build has no METIS.
void require_metis(std::string_view partitioner);

}  // namespace weft::detail
