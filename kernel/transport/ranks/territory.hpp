#pragma once

#include <cstdint>

#include "core/placement.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {

// Which partitions each rank has: consecutive ones, in even shares. A rank may have none.
class RankShares {
 public:
  RankShares(PartitionId partitions, Rank ranks) : shares_(Placement::block(partitions, ranks)) {}

  PartitionId first(Rank rank) const { return shares_.first(rank); }
  PartitionId count(Rank rank) const { return shares_.size(rank); }
  Rank rank_of(PartitionId partition) const { return shares_.partition_at(partition); }

 private:
  Placement shares_;
};

// The part of a run that this process holds: a range of partitions, and so a range of positions.
class Territory {
 public:
  Territory(const Placement& placement, ProcessGroup& group)
      : placement_(placement), group_(group), shares_(placement.partitions(), group.size()) {}

  const Placement& placement() const { return placement_; }
  ProcessGroup& group() const { return group_; }

  PartitionId first_partition() const { return shares_.first(group_.rank()); }
  PartitionId partitions() const { return shares_.count(group_.rank()); }
  Position first_position() const { return placement_.first(first_partition()); }
  std::uint32_t objects() const {
    return placement_.first(first_partition() + partitions()) - first_position();
  }

  // This process's objects have the indices below objects(), and no others do.
  std::uint32_t index_of(ObjectId id) const {
    return placement_.position_of(id) - first_position();
  }
  ObjectId object_at(std::uint32_t index) const {
    return placement_.object_at(first_position() + index);
  }
  bool holds(ObjectId id) const { return index_of(id) < objects(); }

  Rank rank_of_partition(PartitionId partition) const { return shares_.rank_of(partition); }
  Rank rank_of_object(ObjectId id) const {
    return holds(id) ? group_.rank() : shares_.rank_of(placement_.partition_of(id));
  }

 private:
  const Placement& placement_;
  ProcessGroup& group_;
  const RankShares shares_;
};

}  // namespace weft::detail
