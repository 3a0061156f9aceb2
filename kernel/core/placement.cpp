#include "core/placement.hpp"

#include <algorithm>
#include <numeric>

namespace weft::detail {

Placement::Placement(Shape shape, ObjectId objects, PartitionId partitions)
    : shape_(shape), first_(std::size_t{partitions} + 1) {
  for (PartitionId partition = 0; partition <= partitions; ++partition) {
    first_[partition] =
        partition * (objects / partitions) + std::min(partition, objects % partitions);
  }
}

Placement Placement::block(ObjectId objects, PartitionId partitions) {
  return {Shape::block, objects, partitions};
}

Placement Placement::round_robin(ObjectId objects, PartitionId partitions) {
  return {Shape::round_robin, objects, partitions};
}

Placement Placement::from_table(std::span<const PartitionId> partition_of, PartitionId partitions) {
  Placement placement(Shape::table, 0, partitions);
  for (const PartitionId partition : partition_of) ++placement.first_[partition + 1];
  std::partial_sum(placement.first_.begin(), placement.first_.end(), placement.first_.begin());

  std::vector<Position> next = placement.first_;
  placement.positions_.resize(partition_of.size());
  placement.objects_.resize(partition_of.size());
  for (ObjectId id = 0; id < partition_of.size(); ++id) {
    const Position position = next[partition_of[id]]++;
    placement.positions_[id] = position;
    placement.objects_[position] = id;
  }
  return placement;
}

PartitionId Placement::partition_at(Position position) const {
  const auto after = std::upper_bound(first_.begin(), first_.end(), position);
  return static_cast<PartitionId>(after - first_.begin() - 1);
}

ObjectId Placement::object_at(Position position) const {
  if (shape_ == Shape::block) return position;
  if (shape_ == Shape::table) return objects_[position];
  const PartitionId partition = partition_at(position);
  return (position - first_[partition]) * partitions() + partition;
}

}  // namespace weft::detail
