// Summing up a run whose regions rest at a cut. Every rank must make each call.
#pragma once

#include "runtime/run.hpp"
#include "runtime/site.hpp"
#include "transport/ranks/output_relay.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {

// How a run with this `end_time` ends, if it ends at `reached`. The outcome has no digest and no
// statistics. A run that `is_cut_short` counts as interrupted even if it has no event left.
Outcome outcome_at(const Sites& sites, Time reached, Time end_time, Time stop_time,
                   ProcessGroup& group, bool is_cut_short = false);

std::uint64_t digest_of(const Sites& sites, ProcessGroup& group);

// Only the leader gets the statistics.
void gather_statistics(const Sites& sites, std::vector<Counters> partitions, ProcessGroup& group,
                       Outcome& outcome);

// Shows this process's objects to `finalize`, in the order of their ids. The rows that they record
// go to `relay`, which writes those of all ranks in that order, or nowhere if it is null.
void finalize_objects(const World& world, const Sites& sites, const Outcome& outcome,
                      const Finalize& finalize, OutputRelay* relay);

}  // namespace weft::detail
