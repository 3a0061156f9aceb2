#pragma once

#include <string_view>

#include <weft/text_file.hpp>

#include "epidemic/population.hpp"

namespace weft::models::epidemic {

// Whether the text starts as a graph in Graphviz's DOT language does.
bool is_dot(std::string_view text);

// Throws InputError.
Population read_dot(const TextFile& file);

}  // namespace weft::models::epidemic
