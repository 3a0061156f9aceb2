#pragma once

#include <weft/text_file.hpp>

#include "epidemic/graph_files/table_shape.hpp"

namespace weft::models::epidemic {

// For a table with spare columns, where nothing says which two hold the people: tests the guess in
// `shape`, two neighbouring columns, against the values. Throws TwoReadings if another pair fits
// better. Returns whether another pair is possible at all.
bool check_people_columns(const TextFile& file, const TableShape& shape,
                          const GraphOptions& options);

}  // namespace weft::models::epidemic
