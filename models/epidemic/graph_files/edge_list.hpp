#pragma once

#include <weft/text_file.hpp>

#include "epidemic/graph_files/options.hpp"
#include "epidemic/population.hpp"

namespace weft::models::epidemic {

// Reads a table with a contact on each row. Throws InputError or TwoReadings.
Population read_edge_list(const TextFile& file, const GraphOptions& options);

}  // namespace weft::models::epidemic
