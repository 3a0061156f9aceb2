#include "partitioning/layout.hpp"

#include <algorithm>

namespace weft::detail {

std::uint64_t count_cut_arcs(const Blueprint& blueprint, const Placement& placement) {
  if (placement.partitions() == 1) return 0;
  return std::ranges::count_if(blueprint.arcs().all(), [&](const Arc& arc) {
    return placement.partition_of(arc.from) != placement.partition_of(arc.to);
  });
}

void report_edge_cut(const Blueprint& blueprint, const Placement& placement, Counters& counters,
                     ProcessGroup* group) {
  const auto in_all = [&](std::uint64_t own) {
    return static_cast<double>(blueprint.arcs().is_whole() ? own : group->sum(own));
  };
  const double cut = in_all(count_cut_arcs(blueprint, placement));
  const double arcs = in_all(blueprint.arcs().all().size());
  counters.gauge("edge_cut", cut);
  counters.gauge("edge_cut_share", cut > 0 ? cut / arcs : 0);
}

}  // namespace weft::detail
