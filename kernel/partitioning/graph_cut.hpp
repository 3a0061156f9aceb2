#pragma once

#include <cstdint>
#include <vector>

#include "core/placement.hpp"

namespace weft::detail {

// Objects with their loads, and the traffic between them.
struct TrafficGraph {
  // Direction does not matter, and the weights of links between the same two objects add up.
  struct Link {
    ObjectId from;
    ObjectId to;  // another object
    std::uint32_t weight;
  };

  std::vector<std::uint32_t> loads;  // by object; at least 1
  std::vector<Link> links;
};

// Whether this build has METIS.
bool can_cut_graphs();

// A partition for each object, such that the loads are even and little weight crosses. The same
// graph always gives the same answer. Any thread may call it. Throws InputError if the build has no
// METIS, or if the loads or the weights add up to more than a billion.
std::vector<PartitionId> cut_graph(const TrafficGraph& graph, PartitionId partitions);

}  // namespace weft::detail
