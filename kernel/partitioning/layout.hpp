#pragma once

#include <cstdint>
#include <string>

#include "base/counters.hpp"
#include "core/placement.hpp"
#include "core/settings.hpp"
#include "modelling/blueprint.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {

// What a partitioner is asked to place.
struct LayoutRequest {
  const Blueprint& blueprint;
  const Settings& settings;
  PartitionId partitions;
  Membership membership;
};

struct Layout {
  Placement placement;
  std::string partitioner;  // the one that made it; "auto" for the model's own placement
};

// How many of this process's declared arcs join two partitions.
std::uint64_t count_cut_arcs(const Blueprint& blueprint, const Placement& placement);

// Sets `edge_cut`, the declared arcs that join two partitions, and `edge_cut_share`. If the
// ranks of `group` have a share of the arcs each, all must call it.
void report_edge_cut(const Blueprint& blueprint, const Placement& placement, Counters& counters,
                     ProcessGroup* group = nullptr);

}  // namespace weft::detail
