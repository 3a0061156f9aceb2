#include "runtime/copying_note.hpp"

#include "modelling/copying_advice.hpp"
#include "time_warp/tuning.hpp"

namespace weft::detail {

std::string copying_note(std::span<const std::any> tunings, double thread_seconds,
                         const ObjectTable& objects, const Placement& placement) {
  double seconds = 0;
  const StateCost* worst = nullptr;
  for (const std::any& held : tunings) {
    const auto* tuning = std::any_cast<std::shared_ptr<Tuning>>(&held);
    const StateCost* cost = tuning != nullptr ? (*tuning)->state_costs.costliest() : nullptr;
    if (cost == nullptr) continue;
    seconds += cost->nanoseconds_lost() * 1e-9;
    if (worst == nullptr || cost->nanoseconds_lost() > worst->nanoseconds_lost()) worst = cost;
  }
  if (worst == nullptr || seconds < thread_seconds / 10) return {};
  const State* state = objects[placement.position_of(worst->example())].object->weft_state();
  return copying_advice(*state).value_or("");
}

}  // namespace weft::detail
