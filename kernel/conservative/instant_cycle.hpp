#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "modelling/blueprint.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// A cycle of `length` objects. `objects` lists up to `most_named` of them, from the lowest id on.
struct Cycle {
  static constexpr std::uint32_t most_named = 12;

  std::vector<ObjectId> objects;
  std::uint32_t length = 0;
};

// Finds a cycle of objects that may each send to the next with no delay, and of which none is
// `exempt`. `exempt` is called only for this process's objects, and for as few as possible. Every
// rank must call this function, and needs memory for its own objects only. The answer does not
// depend on the layout.
std::optional<Cycle> find_instant_cycle(const Blueprint& blueprint, const Territory& territory,
                                        const std::function<bool(ObjectId)>& exempt);

}  // namespace weft::detail
