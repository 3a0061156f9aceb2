#include "runtime/partitioners.hpp"

namespace weft::detail {
namespace {

Placement models_own_placement(const Blueprint& blueprint, PartitionId partitions) {
  std::vector<PartitionId> table(blueprint.size());
  for (ObjectId id = 0; id < blueprint.size(); ++id) {
    table[id] = blueprint.placement()(id, partitions);
    if (table[id] >= partitions) {
      throw RunError(fmt::format("the model places {} in partition {}, but there are only {}",
                                 blueprint.describe(id), table[id], partitions));
    }
  }
  return Placement::from_table(table, partitions);
}

}  // namespace

Layout lay_out(const Blueprint& blueprint, const Settings& settings) {
  const ObjectId objects = blueprint.size();
  const PartitionId partitions = settings.engine == Engine::sequential ? 1 : settings.partitions;
  if (partitions == 1) return {Placement::block(objects, 1), settings.partitioner};

  switch (settings.partitioner) {
    case Partitioner::automatic:
      if (blueprint.placement()) {
        return {models_own_placement(blueprint, partitions), Partitioner::automatic};
      }
      [[fallthrough]];
    case Partitioner::block:
      return {Placement::block(objects, partitions), Partitioner::block};
    case Partitioner::round_robin:
      return {Placement::round_robin(objects, partitions), Partitioner::round_robin};
    default:
      throw InputError("this partitioner is not in this build");
  }
}

}  // namespace weft::detail
