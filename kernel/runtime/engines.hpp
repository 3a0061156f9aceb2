#pragma once

#include <memory>

#include "core/partition.hpp"
#include "core/region.hpp"
#include "transport/courier.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// Works out World::engine_plan. Throws InputError for a model that the chosen engine cannot run.
// Every rank must call it.
std::shared_ptr<const void> make_engine_plan(const Blueprint& blueprint, const Settings& settings,
                                             const Territory& territory);

// The chosen engine's state machine for a region that holds the committed state at `start`.
std::unique_ptr<Partition> make_partition(Region& region, Courier& courier, Time start,
                                          Time horizon);

}  // namespace weft::detail
