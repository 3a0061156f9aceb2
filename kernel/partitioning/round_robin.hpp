#pragma once

#include "partitioning/layout.hpp"

namespace weft::detail {

// An object goes to the partition of its id modulo the number of partitions.
inline Layout place_round_robin(const LayoutRequest& request) {
  return {Placement::round_robin(request.blueprint.size(), request.partitions), "round-robin"};
}

}  // namespace weft::detail
