#pragma once

#include "partitioning/layout.hpp"

namespace weft::detail {

// The model's own placement if it has one; otherwise METIS where that is quick and pays, or blocks.
Layout place_automatically(const LayoutRequest& request);

}  // namespace weft::detail
