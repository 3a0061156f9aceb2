#include "core/placement.hpp"

#include <algorithm>
#include <numeric>

#include <weft/detail/bytes.hpp>

namespace weft::detail {

Placement::Placement(Shape shape, ObjectId objects, PartitionId partitions)
    : shape_(shape),
      first_(std::size_t{partitions} + 1),
      fingerprint_(mix(mix(static_cast<std::uint64_t>(shape), objects), partitions)) {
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

template <class PartitionOf>
bool Placement::count(ObjectId objects, const PartitionOf& partition_of) {
  bool in_order = true;
  PartitionId last = 0;
  for (ObjectId id = 0; id < objects; ++id) {
    const PartitionId partition = partition_of(id);
    ++first_[partition + 1];
    fingerprint_ = mix(fingerprint_, partition);
    in_order = std::exchange(last, partition) <= partition && in_order;
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  return in_order;
}

Placement Placement::from_table(std::span<const PartitionId> partition_of, PartitionId partitions) {
  const auto objects = static_cast<ObjectId>(partition_of.size());
  Placement placement(Shape::block, 0, partitions);
  if (placement.count(objects, [&](ObjectId id) { return partition_of[id]; })) return placement;

  placement.shape_ = Shape::table;
  placement.positions_.resize(objects);
  placement.objects_.resize(objects);
  std::vector<Position> next = placement.first_;
  for (ObjectId id = 0; id < objects; ++id) {
    const Position position = next[partition_of[id]]++;
    placement.positions_[id] = position;
    placement.objects_[position] = id;
  }
  return placement;
}

Placement Placement::from_rule(ObjectId objects, PartitionId partitions, Rule rule,
                               PartitionId first_own, PartitionId own_count) {
  if (own_count == partitions) {
    std::vector<PartitionId> table(objects);
    for (ObjectId id = 0; id < objects; ++id) table[id] = rule(id);
    return from_table(table, partitions);
  }
  Placement placement(Shape::block, 0, partitions);
  if (placement.count(objects, rule)) return placement;

  placement.shape_ = Shape::rule;
  placement.first_listed_ = placement.first(first_own);
  placement.objects_.resize(placement.first(first_own + own_count) - placement.first_listed_);
  placement.residents_.reserve(placement.objects_.size());
  std::vector<Position> next = placement.first_;
  for (ObjectId id = 0; id < objects; ++id) {
    const PartitionId partition = rule(id);
    const Position position = next[partition]++;
    if (position == placement.first(partition + 1)) refuse_unsteady_placement();
    if (partition - first_own >= own_count) continue;
    // A rule that counts its calls may well give the same answers on each pass over all objects.
    if (rule(id) != partition) refuse_unsteady_placement();
    placement.objects_[position - placement.first_listed_] = id;
    placement.residents_.push_back({id, position});
  }
  placement.index_ = IdIndex(placement.residents_, &Resident::id);
  placement.rule_ = std::move(rule);
  return placement;
}

Placement Placement::merged() const {
  const ObjectId objects = first_.back();
  if (shape_ == Shape::round_robin) return rearranged(std::vector<PartitionId>(objects), 1);
  Placement one = *this;
  one.first_ = {0, objects};
  return one;
}

Placement Placement::rearranged(std::span<const PartitionId> partition_at,
                                PartitionId partitions) const {
  const auto objects = static_cast<ObjectId>(partition_at.size());
  Placement next(Shape::block, 0, partitions);
  const bool all_stay =
      next.count(objects, [&](Position position) { return partition_at[position]; });
  if (all_stay && shape_ == Shape::block) return next;

  next.shape_ = Shape::table;
  next.positions_.resize(objects);
  next.objects_.resize(objects);
  std::vector<Position> vacancy = next.first_;  // by partition: none is vacant before this position
  for (Position position = 0; position < objects; ++position) {
    const PartitionId partition = partition_at[position];
    Position to = position;
    if (position - next.first(partition) >= next.size(partition)) {
      while (partition_at[vacancy[partition]] == partition) ++vacancy[partition];
      to = vacancy[partition]++;
    }
    const ObjectId id = object_at(position);
    next.positions_[id] = to;
    next.objects_[to] = id;
  }
  return next;
}

PartitionId Placement::partition_at(Position position) const {
  if (is_unknown(position)) return rule_(position - unknown);
  const auto after = std::upper_bound(first_.begin(), first_.end(), position);
  return static_cast<PartitionId>(after - first_.begin() - 1);
}

ObjectId Placement::object_at(Position position) const {
  if (is_unknown(position)) return position - unknown;
  if (shape_ == Shape::block) return position;
  if (shape_ != Shape::round_robin) return objects_[position - first_listed_];
  const PartitionId partition = partition_at(position);
  return (position - first_[partition]) * partitions() + partition;
}

void refuse_unsteady_placement() {
  throw RunError("the function given to Builder::place gave two answers for one object");
}

}  // namespace weft::detail
