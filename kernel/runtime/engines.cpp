#include "runtime/engines.hpp"

#include "conservative/conditional_event_partition.hpp"
#include "conservative/deadlock_recovery_partition.hpp"
#include "conservative/lookahead_cycles.hpp"
#include "conservative/null_message_partition.hpp"
#include "sequential/sequential_partition.hpp"
#include "time_warp/time_warp_partition.hpp"

namespace weft::detail {

std::shared_ptr<const void> make_engine_plan(const Blueprint& blueprint, const Settings& settings,
                                             const Territory& territory) {
  using enum ChannelMap::Classes;
  if (settings.engine == Engine::sequential || settings.engine == Engine::time_warp) return nullptr;
  const bool null_messages = settings.engine == Engine::null_message;
  if (null_messages) refuse_cycles_without_lookahead(blueprint, settings, territory);
  return std::make_shared<ChannelMap>(blueprint, territory, null_messages ? needed : not_needed);
}

std::unique_ptr<Partition> make_partition(Region& region, Courier& courier, Time start,
                                          Time horizon) {
  switch (region.world().settings.engine) {
    case Engine::sequential:
      return std::make_unique<SequentialPartition>(region, horizon);
    case Engine::null_message:
      return std::make_unique<NullMessagePartition>(region, courier, start, horizon);
    case Engine::deadlock_recovery:
      return std::make_unique<DeadlockRecoveryPartition>(region, courier, start, horizon);
    case Engine::conditional_event:
      return std::make_unique<ConditionalEventPartition>(region, courier, start, horizon);
    case Engine::time_warp:
      break;
  }
  return std::make_unique<TimeWarpPartition>(region, courier, horizon);
}

}  // namespace weft::detail
