#pragma once

#include <optional>
#include <span>

#include <weft/text_file.hpp>

#include "epidemic/graph_files/table_shape.hpp"

namespace weft::models::epidemic {

// Tests whether `cells` are the sizes of the table that `shape` describes: the number of people or
// of rows, or both in either order, or `people people rows`.
std::optional<Sizes> match_sizes(const TextFile& file, const TableShape& shape,
                                 std::span<const std::string_view> cells);

}  // namespace weft::models::epidemic
