#include "runtime/adapting/adapters.hpp"

#include <algorithm>

#include "base/machine.hpp"
#include "runtime/adapting/measured_adapter.hpp"
#include "runtime/adapting/seeded_adapter.hpp"

namespace weft::detail {

bool chooses_threads(const Settings& settings, const ProcessGroup& group) {
  return settings.adapt && !settings.is_sequential() && group.size() == 1;
}

Settings widest_settings(Settings settings, ObjectId objects, const ProcessGroup& group,
                         bool is_seeded) {
  if (!chooses_threads(settings, group) || is_seeded) return settings;
  const std::uint32_t threads =
      std::min({settings.threads, settings.partitions, usable_cores(), std::max(objects, 1U)});
  settings.partitions = std::max(settings.partitions * threads / settings.threads, threads);
  settings.threads = threads;
  return settings;
}

std::unique_ptr<Adapter> make_adapter(const Blueprint& blueprint, const Settings& settings,
                                      const Territory& first, const RunHooks& hooks) {
  const ProcessGroup& group = first.group();
  const bool chooses = chooses_threads(settings, group);
  const PartitionId partitions = first.placement().partitions();
  if (hooks.schedule_seed) {
    if (!chooses) return nullptr;
    return std::make_unique<SeededAdapter>(partitions, partitions, 1, *hooks.schedule_seed);
  }
  if (hooks.adapt_seed && chooses)
    return std::make_unique<SeededAdapter>(partitions, settings.threads, 50e-6, *hooks.adapt_seed);

  // With more partitions than threads, the threads even out the load by taking over partitions.
  const bool moves = settings.partitioner == "auto" && !blueprint.placement() &&
                     group.size() == 1 && partitions > 1 && partitions <= settings.threads &&
                     blueprint.size() > 1;
  if (!chooses && !moves) return nullptr;
  return std::make_unique<MeasuredAdapter>(
      blueprint, settings, first, MeasuredAdapter::Freedom{settings.threads, chooses, moves});
}

}  // namespace weft::detail
