#pragma once

#include "partitioning/graph_cut.hpp"
#include "partitioning/layout.hpp"

namespace weft::detail {

// Gives the partitions equal numbers of objects, and cuts few of the declared arcs.
Layout place_by_arcs(const LayoutRequest& request);

// The declared arcs, with a load of 1 for each object.
TrafficGraph declared_graph(const Blueprint& blueprint);

// Throws InputError, which names the partitioner, if this build has no METIS.
void require_metis(std::string_view partitioner);

}  // namespace weft::detail
