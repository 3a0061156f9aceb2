#pragma once

#include <weft/text_file.hpp>

#include "epidemic/graph_files/options.hpp"
#include "epidemic/population.hpp"

namespace weft::models::epidemic {

// Reads a graph in whichever format it has. Throws InputError for a damaged file, for a format that
// is not read, and for a file that has two readings between which `options` do not choose.
Population read_graph_file(const TextFile& file, const GraphOptions& options = {});

}  // namespace weft::models::epidemic
