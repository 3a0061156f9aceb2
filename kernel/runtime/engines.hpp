#pragma once

#include <memory>

#include "core/partition.hpp"
#include "core/policy_table.hpp"
#include "core/region.hpp"
#include "transport/courier.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// A value of the setting `engine`.
struct Engine {
  std::string_view name;
  // Works out World::engine_plan from the placement. Throws InputError for a model that the engine
  // cannot run. Every rank must call it.
  std::shared_ptr<const void> (*plan)(const World& world, const Territory& territory);
  // The state machine for a region that holds the committed state at `start`.
  std::unique_ptr<Partition> (*make)(Region& region, Courier& courier, Time start, Time horizon);
};

std::span<const Engine> engines();

}  // namespace weft::detail
