#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <weft/types.hpp>

namespace weft::detail {

using PartitionId = std::uint32_t;

// An object's number once the objects are sorted by partition, then by id. Each partition holds a
// range of positions, so one subtraction says whether a receiver is local, and where.
using Position = std::uint32_t;

// Which partition each object lives in. Constant, and shared by all partitions.
class Placement {
 public:
  // Consecutive ids stay together. This and round_robin need no memory for each object.
  static Placement block(ObjectId objects, PartitionId partitions);
  static Placement round_robin(ObjectId objects, PartitionId partitions);
  // `partition_of` has an entry for each object, below `partitions`.
  static Placement from_table(std::span<const PartitionId> partition_of, PartitionId partitions);

  PartitionId partitions() const { return static_cast<PartitionId>(first_.size() - 1); }
  Position first(PartitionId partition) const { return first_[partition]; }
  std::uint32_t size(PartitionId partition) const {
    return first_[partition + 1] - first_[partition];
  }

  Position position_of(ObjectId id) const {
    if (shape_ == Shape::block) return id;
    if (shape_ == Shape::table) return positions_[id];
    return first_[id % partitions()] + id / partitions();
  }
  PartitionId partition_at(Position position) const;
  PartitionId partition_of(ObjectId id) const { return partition_at(position_of(id)); }
  ObjectId object_at(Position position) const;

 private:
  enum class Shape { block, round_robin, table };

  Placement(Shape shape, ObjectId objects, PartitionId partitions);

  Shape shape_;
  std::vector<Position> first_;  // by partition, then the end
  std::vector<Position> positions_;
  std::vector<ObjectId> objects_;
};

}  // namespace weft::detail
