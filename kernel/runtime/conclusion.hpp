#pragma once

#include "runtime/run.hpp"
#include "runtime/site.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {

// Sums up a run whose regions rest at `reached`, and finalizes this process's objects. Every rank
// must call it; only the leader gets the statistics.
Outcome conclude(const World& world, const Sites& sites, std::vector<Counters> partitions,
                 Time reached, Time stop_time, ProcessGroup& group, const RunHooks& hooks);

}  // namespace weft::detail
