#pragma once

#include "modelling/arc_table.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// Gives each rank the arcs out of its own objects, unless all ranks have all arcs. Throws RunError
// if the ranks disagree on the arcs or the placement. Every rank must call it.
void distribute_arcs(ArcTable& arcs, const Territory& territory);

}  // namespace weft::detail
