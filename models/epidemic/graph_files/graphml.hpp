#pragma once

#include <weft/text_file.hpp>

#include "epidemic/population.hpp"

namespace weft::models::epidemic {

// Throws InputError.
Population read_graphml(const TextFile& file);

}  // namespace weft::models::epidemic
