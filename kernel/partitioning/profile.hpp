#pragma once

#include "core/settings.hpp"
#include "modelling/blueprint.hpp"
#include "partitioning/graph_cut.hpp"

namespace weft::detail {

// Adds the events and sends of a short sequential run to `graph`, which has a load for each object.
// The run's length depends on no clock. Its lines are dropped, and an error only ends it.
void add_profile(const Blueprint& blueprint, const Settings& settings, TrafficGraph& graph);

}  // namespace weft::detail
