#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "modelling/blueprint.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// The start of a cycle, from its lowest id on.
struct Cycle {
  static constexpr std::uint32_t most_named = 12;

  std::vector<ObjectId> objects;
  std::uint32_t length = 0;
};

// Finds a cycle of objects that may each send to the next with no delay, and of which none is
// `exempt`. That is asked only of this process's objects, and of as few as may be. Every rank must
// call it, and needs memory for its own objects only. The layout has no say in the answer.
std::optional<Cycle> find_instant_cycle(const Blueprint& blueprint, const Territory& territory,
                                        const std::function<bool(ObjectId)>& exempt);

}  // namespace weft::detail
