#pragma once

#include "inspect/observed_run.hpp"

namespace weft::detail {

// Whether the second run waits until time() has changed, which takes up to a second.
enum class ClockWait { yes, no };

// Looks for what would make a model's answer depend on the engine, the layout or a resume. Throws
// RunError with a report of the first such thing, or with the model's own error.
//
// The first run calls each handler three times: as usual, after a rollback, and on a new object
// that got its state and the event through `fields`. A second, later run must match the first.
Extent check_model(const Blueprint& blueprint, const Settings& settings, const Reach& reach,
                   ClockWait wait = ClockWait::yes);

}  // namespace weft::detail
