#pragma once

#include "inspect/observed_run.hpp"

namespace weft::detail {

// Whether the second run waits until time() has changed, which takes up to a second.
enum class ClockWait { yes, no };

// The bytes of large states that a check goes through before it begins to sample their events.
inline constexpr double usual_check_budget = 512 << 20;

// How far a check went.
struct CheckExtent : Extent {
  std::uint64_t events_repeated = 0;  // the others were only compared with those of the second run
};

// Looks for what would make a model's answer depend on the engine, the layout or a resume. Throws
// RunError with a report of the first such thing, or with the model's own error.
//
// The first run calls each handler three times: as usual, after a rollback, and on a new object
// that got its state and the event through `fields`. A second, later run must match the first.
// Where states are large it repeats a sample of the calls, unless `budget_bytes` is infinite.
CheckExtent check_model(const Blueprint& blueprint, const Settings& settings, const Reach& reach,
                        ClockWait wait = ClockWait::yes, double budget_bytes = usual_check_budget);

}  // namespace weft::detail
