#pragma once

#include <cstdint>

#include "base/counters.hpp"
#include "bench/scale/costs.hpp"
#include "core/settings.hpp"
#include "modelling/blueprint.hpp"

namespace weft::scale {

// A machine with one processor for each partition.
struct Machine {
  Costs costs;
  // The most events in a step. A real thread takes fewer than this only if handlers are slow.
  int step_events = 512;
  // If set, the model's handlers add their own costs to it, beyond `costs.event`.
  double* handler_costs = nullptr;
};

struct SimulatedRun {
  double elapsed = 0;  // until the last processor is done; initialization is left out
  // The virtual time by which a processor's GVT trails the slowest clock, as a mean over the
  // processors and the run. It is 0 for an engine with no GVT.
  Time gvt_lag = 0;
  std::uint64_t most_events = 0;  // that any one processor committed
  std::uint64_t digest = 0;
  detail::Counters statistics;
};

// Runs the engine's own partitions from one thread, always stepping the processor whose clock is
// earliest. No wall time is read, so the outcome depends on the arguments alone. The model's lines
// are dropped. Throws InputError for a model that may call stop(), and what a run throws.
SimulatedRun simulate(const detail::Blueprint& blueprint, const detail::Settings& settings,
                      const Machine& machine);

}  // namespace weft::scale
