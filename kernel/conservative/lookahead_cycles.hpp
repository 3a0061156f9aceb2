#pragma once

#include "core/blueprint.hpp"
#include "core/settings.hpp"

namespace weft::detail {

// Throws InputError, naming the cycle, if the engine is null-message and objects can send round a
// cycle with no lookahead. An object has lookahead of its own if, just after initialize, its
// earliest_output(0) is above 0; copies are made to ask that. The layout has no say.
void refuse_cycles_without_lookahead(const Blueprint& blueprint, const Settings& settings);

}  // namespace weft::detail
