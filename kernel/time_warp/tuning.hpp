#pragma once

#include <memory>

#include "core/region.hpp"
#include "time_warp/state_saving/state_costs.hpp"

namespace weft::detail {

// What a Time Warp partition has learnt about its speed. It is carried across cuts, and changes no
// answer.
struct Tuning {
  StateCosts state_costs;
  double window_events = 64;
  bool window_is_starting = true;
  // Whether so many events lie within one lookahead that waiting for the safe bound costs little.
  bool lookahead_is_ample = true;

  static Tuning& of(Region& region) {
    using Held = std::shared_ptr<Tuning>;
    if (!region.tuning().has_value()) region.tuning() = std::make_shared<Tuning>();
    return *std::any_cast<Held&>(region.tuning());
  }
};

}  // namespace weft::detail
