#include "runtime/engines.hpp"

#include "conservative/conditional_event_partition.hpp"
#include "conservative/deadlock_recovery_partition.hpp"
#include "conservative/null_message_partition.hpp"
#include "sequential/sequential_partition.hpp"
#include "time_warp/time_warp_partition.hpp"

namespace weft::detail {
namespace {

// The row for a Partition that has a static function `plan`.
template <class EnginePartition>
constexpr Engine engine_row(std::string_view name, Stopping stopping) {
  return {
      name, EnginePartition::plan,
      [](Region& region, Courier& courier, Time start, Time horizon) -> std::unique_ptr<Partition> {
        return std::make_unique<EnginePartition>(region, courier, start, horizon);
      },
      stopping};
}

}  // namespace

std::span<const Engine> engines() {
  static constexpr Engine table[] = {
      engine_row<TimeWarpPartition>("time-warp", Stopping::by_holding_gvt),
      engine_row<SequentialPartition>("sequential", Stopping::by_itself),
      engine_row<NullMessagePartition>("null-message", Stopping::by_short_legs),
      engine_row<DeadlockRecoveryPartition>("deadlock-recovery", Stopping::by_short_legs),
      engine_row<ConditionalEventPartition>("conditional-event", Stopping::by_short_legs),
  };
  return table;
}

std::vector<std::string> engine_names() { return names_of(engines()); }

}  // namespace weft::detail
