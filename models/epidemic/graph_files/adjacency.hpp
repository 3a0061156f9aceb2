// The tables that have a row for each person. The readers throw InputError.
#pragma once

#include <weft/text_file.hpp>

#include "epidemic/graph_files/options.hpp"
#include "epidemic/population.hpp"

namespace weft::models::epidemic {

// Whether a table is surely a matrix. Throws TwoReadings if it could as well be an edge list.
bool is_adjacency_matrix(const TextFile& file, const GraphOptions& options);

// A cell that is neither 0 nor empty is a contact between the people of its row and its column.
// They go by the labels of the rows and the columns, or are numbered from 1.
Population read_adjacency_matrix(const TextFile& file, const GraphOptions& options);

// Each row has a person, and then any number of that person's contacts.
Population read_adjacency_list(const TextFile& file, const GraphOptions& options);

}  // namespace weft::models::epidemic
