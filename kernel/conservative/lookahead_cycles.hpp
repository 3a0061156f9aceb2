#pragma once

#include "core/settings.hpp"
#include "modelling/blueprint.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// Throws InputError, naming the cycle, if objects can send round a cycle with no lookahead. An
// object has lookahead of its own if, just after initialize, its earliest_output(0) is above 0;
// temporary copies of the objects are asked. The outcome does not depend on the layout. Every rank
// must call it.
void refuse_cycles_without_lookahead(const Blueprint& blueprint, const Settings& settings,
                                     const Territory& territory);

}  // namespace weft::detail
