#pragma once

#include <cstdint>

#include "base/counters.hpp"
#include "core/placement.hpp"
#include "core/settings.hpp"
#include "modelling/blueprint.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {

struct Layout {
  Placement placement;
  Partitioner partitioner;  // as used; automatic if the model's own
};

// Places the objects as the settings ask. The sequential engine gets one partition. No clock has a
// say, so every process of a run gets the same layout. Throws InputError for a partitioner that the
// model or the build does not allow.
Layout lay_out(const Blueprint& blueprint, const Settings& settings,
               const Membership& membership = {});

// Sets `edge_cut`, the declared arcs that join two partitions, and `edge_cut_share`. If the
// ranks of `group` have a share of the arcs each, all must call it.
void report_edge_cut(const Blueprint& blueprint, const Placement& placement, Counters& counters,
                     ProcessGroup* group = nullptr);

}  // namespace weft::detail
