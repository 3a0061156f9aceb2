#pragma once

#include <span>
#include <vector>

#include "core/placement.hpp"
#include "inspect/cost_record.hpp"
#include "prediction/kernel_costs.hpp"

namespace weft::detail {

// One stretch of events, laid out on simulated processors.
struct Schedule {
  struct Slot {
    PartitionId processor;
    PartitionId sender;      // the processor that it comes from
    std::uint32_t previous;  // the event before it at the same object, or CostRecord::none
    bool must_wait;          // its object is never speculated
  };

  PartitionId processors;
  Time lookahead;           // between any two of them
  std::vector<Slot> slots;  // by event
};

// The nanoseconds that the sequential engine takes for the events.
double sequential_time(const CostRecord::Stretch& stretch, const KernelCosts& costs);

// The nanoseconds that Time Warp takes for them, with a core for each processor.
//
// Each processor takes its events in order, and an event starts once its cause has arrived and its
// object is free. An event pays for its history unless the lookahead has made it certain, and for a
// rollback if it ran before the one that precedes it at its object. StateCost decides, as it does
// in a real run, how often a state is saved and whether its object waits for GVT.
double parallel_time(const CostRecord::Stretch& stretch, const Schedule& schedule,
                     std::span<const CostRecord::StateKind> kinds, const KernelCosts& costs);

}  // namespace weft::detail
