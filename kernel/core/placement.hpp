#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <weft/types.hpp>

#include "base/id_index.hpp"

namespace weft::detail {

using PartitionId = std::uint32_t;

// An object's number once the objects are sorted by partition. Each partition holds a
// range of positions, so one subtraction says whether a receiver is local, and where.
using Position = std::uint32_t;

// Which partition each object lives in. Constant, and shared by all partitions.
class Placement {
 public:
  using Rule = std::function<PartitionId(ObjectId)>;

  // Consecutive ids stay together. This and round_robin need no memory for each object.
  static Placement block(ObjectId objects, PartitionId partitions);
  static Placement round_robin(ObjectId objects, PartitionId partitions);
  // `partition_of` has an entry for each object, below `partitions`.
  static Placement from_table(std::span<const PartitionId> partition_of, PartitionId partitions);
  // Needs memory only for the objects of `own_count` partitions from `first_own`, which are this
  // process's. Any other's position may be unknown, and `rule` is then asked for each send to it.
  static Placement from_rule(ObjectId objects, PartitionId partitions, Rule rule,
                             PartitionId first_own, PartitionId own_count);

  // These two are for a run in one process. The first puts all objects into one partition, at the
  // positions that they have now. The second gives the object at each position a new partition, and
  // changes the positions of as few objects as it can.
  Placement merged() const;
  Placement rearranged(std::span<const PartitionId> partition_at, PartitionId partitions) const;

  PartitionId partitions() const { return static_cast<PartitionId>(first_.size() - 1); }
  Position first(PartitionId partition) const { return first_[partition]; }
  std::uint32_t size(PartitionId partition) const {
    return first_[partition + 1] - first_[partition];
  }

  Position position_of(ObjectId id) const {
    if (shape_ == Shape::block) return id;
    if (shape_ == Shape::table) return positions_[id];
    if (shape_ == Shape::round_robin) return first_[id % partitions()] + id / partitions();
    return resident_position(id);
  }
  PartitionId partition_at(Position position) const;
  PartitionId partition_of(ObjectId id) const { return partition_at(position_of(id)); }
  // Which of this process's `count` partitions from `first` has the position, counting from 0, if
  // any has. It never asks the rule.
  std::optional<PartitionId> own_partition_at(Position position, PartitionId first,
                                              std::size_t count) const {
    if (position < first_[first] || position >= first_[first + count]) return std::nullopt;
    return partition_at(position) - first;
  }
  // For an object of this process, or one whose position is unknown.
  ObjectId object_at(Position position) const;

  // Such a position is in no partition's range. It stands for the id, until the object's own
  // process looks that up.
  static bool is_unknown(Position position) { return position >= unknown; }

  // Equal in processes that agree on the placement.
  std::uint64_t fingerprint() const { return fingerprint_; }

 private:
  enum class Shape { block, round_robin, table, rule };
  struct Resident {
    ObjectId id;
    Position position;
  };

  static constexpr Position unknown = Position{1} << 31;

  Placement(Shape shape, ObjectId objects, PartitionId partitions);
  // Sizes the partitions, and says whether the objects are in their order.
  template <class PartitionOf>
  bool count(ObjectId objects, const PartitionOf& partition_of);

  Position resident_position(ObjectId id) const {
    auto [first, left] = index_.candidates(id);
    if (left == 0) return unknown + id;
    for (; left > 1; left -= left / 2)
      first += residents_[first + left / 2].id <= id ? left / 2 : 0;
    return residents_[first].id == id ? residents_[first].position : unknown + id;
  }

  Shape shape_;
  std::vector<Position> first_;  // by partition, then the end
  std::uint64_t fingerprint_;
  // For a table, and for a rule.
  Position first_listed_ = 0;
  std::vector<ObjectId> objects_;  // by position, from that one
  // For a table.
  std::vector<Position> positions_;
  // For a rule.
  Rule rule_;
  std::vector<Resident> residents_;  // by id
  IdIndex index_;
};

// Throws RunError.
[[noreturn]] void refuse_unsteady_placement();

}  // namespace weft::detail
