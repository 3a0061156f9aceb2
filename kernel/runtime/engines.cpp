#include "runtime/engines.hpp"

#include "sequential/sequential_partition.hpp"

namespace weft::detail {

std::unique_ptr<Partition> make_partition(Region& region, Courier& /*courier*/, Time /*start*/,
                                          Time horizon) {
  if (region.world().placement.partitions() == 1) {
    return std::make_unique<SequentialPartition>(region, horizon);
  }
  throw InputError("this engine is not in this build");
}

}  // namespace weft::detail
