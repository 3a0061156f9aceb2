#include "runtime/engines.hpp"

#include "sequential/sequential_partition.hpp"
#include "time_warp/time_warp_partition.hpp"

namespace weft::detail {

std::unique_ptr<Partition> make_partition(Region& region, Courier& courier, Time /*start*/,
                                          Time horizon) {
  switch (region.world().settings.engine) {
    case Engine::sequential:
      return std::make_unique<SequentialPartition>(region, horizon);
    case Engine::time_warp:
      return std::make_unique<TimeWarpPartition>(region, courier, horizon);
    default:
      throw InputError("this engine is not in this build");
  }
}

}  // namespace weft::detail
