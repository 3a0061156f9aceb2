#pragma once

#include <memory>

#include "core/partition.hpp"
#include "core/policy_table.hpp"
#include "core/region.hpp"
#include "transport/courier.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// How an engine is kept from committing an event that comes after a model's stop.
enum class Stopping {
  by_itself,       // it executes all events in order, and so learns of the stop in time
  by_holding_gvt,  // see StoppablePartition
  by_short_legs    // it can undo nothing, so no leg is longer than the stop's notice
};

// A value of the setting `engine`.
struct Engine {
  std::string_view name;
  // Works out World::engine_plan from the placement. Throws InputError for a model that the engine
  // cannot run. Every rank must call it.
  std::shared_ptr<const void> (*plan)(const World& world, const Territory& territory);
  // The state machine for a region that holds the committed state at `start`.
  std::unique_ptr<Partition> (*make)(Region& region, Courier& courier, Time start, Time horizon);
  Stopping stopping;
};

std::span<const Engine> engines();

}  // namespace weft::detail
