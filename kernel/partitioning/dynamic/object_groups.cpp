#include "partitioning/dynamic/object_groups.hpp"

#include <algorithm>

namespace weft::detail {

ObjectGroups::ObjectGroups(const Blueprint& blueprint, const Placement& first_placement)
    : blueprint_(blueprint),
      group_of_(blueprint.size()),
      unlisted_lookahead_(blueprint.open_lookahead()) {
  constexpr ObjectId most_groups = 8192;  // and one more for each partition
  const ObjectId width = (blueprint.size() + most_groups - 1) / most_groups;
  for (PartitionId partition = 0; partition < first_placement.partitions(); ++partition) {
    const Position end = first_placement.first(partition + 1);
    for (Position first = first_placement.first(partition); first < end; first += width) {
      const auto group = static_cast<Group>(size());
      for (Position position = first; position < std::min(first + width, end); ++position) {
        group_of_[first_placement.object_at(position)] = group;
      }
      first_member_.push_back(first_placement.object_at(first));
      first_assignment_.push_back(partition);
    }
  }

  // Sorting more arcs than this would take milliseconds. Some of the least are then bound to be
  // cut.
  constexpr std::size_t most_arcs = 32'768;
  if (blueprint.arcs().all().size() > most_arcs) {
    unlisted_lookahead_ = blueprint.least_lookahead();
    return;
  }
  for (const Arc& arc : blueprint.arcs().all()) {
    if (of(arc.from) != of(arc.to)) arcs_.push_back({of(arc.from), of(arc.to), arc.lookahead});
  }
  std::ranges::sort(arcs_, {}, &GroupArc::lookahead);
}

Assignment ObjectGroups::blocks_of_each_kind(PartitionId partitions) const {
  Assignment assignment(size());
  for (std::size_t first = 0, end = 0; first < size(); first = end) {
    const Factory* kind = &blueprint_.factory_of(first_member_[first]);
    while (end < size() && &blueprint_.factory_of(first_member_[end]) == kind) ++end;
    for (std::size_t group = first; group < end; ++group) {
      assignment[group] = static_cast<PartitionId>((group - first) * partitions / (end - first));
    }
  }
  return assignment;
}

Time ObjectGroups::lookahead_across(const Assignment& assignment) const {
  for (const GroupArc& arc : arcs_) {
    if (assignment[arc.from] != assignment[arc.to])
      return std::min(arc.lookahead, unlisted_lookahead_);
  }
  return unlisted_lookahead_;
}

Placement ObjectGroups::place(const Assignment& assignment, PartitionId partitions,
                              const Placement& current) const {
  std::vector<PartitionId> partition_at(group_of_.size());
  for (ObjectId id = 0; id < group_of_.size(); ++id) {
    partition_at[current.position_of(id)] = assignment[of(id)];
  }
  return current.rearranged(partition_at, partitions);
}

}  // namespace weft::detail
