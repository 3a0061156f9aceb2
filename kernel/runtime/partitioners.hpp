#pragma once

#include "core/blueprint.hpp"
#include "core/placement.hpp"
#include "core/settings.hpp"

namespace weft::detail {

struct Layout {
  Placement placement;
  Partitioner partitioner;  // as used; automatic if the model's own
};

// Places the objects as the settings ask. The sequential engine gets one partition.
Layout lay_out(const Blueprint& blueprint, const Settings& settings);

}  // namespace weft::detail
