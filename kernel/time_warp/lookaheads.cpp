#include "time_warp/lookaheads.hpp"

#include <algorithm>

namespace weft::detail {

Lookaheads::Lookaheads(const Blueprint& blueprint, const Territory& territory)
    : first_(territory.first_partition()) {
  const Placement& placement = territory.placement();
  const PartitionId partitions = placement.partitions();
  columns_ = partitions <= most_paired ? partitions : 1;
  delays_.assign(std::size_t{territory.partitions()} * columns_, never);

  // No arc can lower a delay that is already the model's least, so the search stops when all are.
  const Time lowest = blueprint.least_lookahead();
  std::size_t above_lowest = 0;
  for (PartitionId from = first_; from < first_ + territory.partitions(); ++from) {
    if (placement.size(from) == 0 || placement.size(from) == blueprint.size()) continue;
    for (PartitionId to = 0; to < columns_; ++to) {
      if (columns_ != 1 && (to == from || placement.size(to) == 0)) continue;
      delays_[index_of(from, to)] = blueprint.open_lookahead();
      above_lowest += blueprint.open_lookahead() > lowest ? 1 : 0;
    }
  }
  for (const Arc& arc : blueprint.arcs().all()) {
    if (above_lowest == 0) break;
    if (!territory.holds(arc.from)) continue;
    const PartitionId from = placement.partition_of(arc.from);
    const PartitionId to = placement.partition_of(arc.to);
    Time& delay = delays_[index_of(from, to)];
    if (from == to || arc.lookahead >= delay) continue;
    delay = arc.lookahead;
    above_lowest -= delay <= lowest ? 1 : 0;
  }
  for (const Time delay : delays_) least_ = std::min(least_, delay);
  if (blueprint.may_stop()) least_ = std::min(least_, blueprint.stop_notice());
}

Time Lookaheads::from(PartitionId from) const {
  const Time* row = &delays_[index_of(from, 0)];
  return *std::min_element(row, row + columns_);
}

}  // namespace weft::detail
