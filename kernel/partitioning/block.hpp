#pragma once

#include "partitioning/layout.hpp"

namespace weft::detail {

// Consecutive ids stay together.
inline Layout place_in_blocks(const LayoutRequest& request) {
  return {Placement::block(request.blueprint.size(), request.partitions), "block"};
}

}  // namespace weft::detail
