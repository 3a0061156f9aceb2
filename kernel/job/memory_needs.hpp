// Weighs a built model against the memory of its process, before any object is made.
#pragma once

#include "config/config.hpp"
#include "modelling/blueprint.hpp"
#include "transport/ranks/network.hpp"

namespace weft::detail {

// Lowers the default of `memory_limit_mb` to leave room for the model's objects and for what its
// build keeps. Under `ulimit -v` it also lowers the default of `threads`, so that their stacks fit.
void fit_defaults_to_memory(Config& config, const Blueprint& blueprint,
                            const Membership& membership);

// Throws InputError if the threads' stacks cannot fit, and RunError if the objects cannot.
void require_room_for_run(const Config& config, const Blueprint& blueprint,
                          const Membership& membership);

// Throws RunError if the events that initialize sends exceed `memory_limit_mb`. The run would find
// that out too, but only once it had made every object. So where the objects alone take more than
// the limit, this makes and initializes them for trial, a thousand at a time.
void require_room_for_initial_events(const Settings& settings, const Blueprint& blueprint);

}  // namespace weft::detail
