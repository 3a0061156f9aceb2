// The formats whose people are numbered from 1. Both readers throw InputError.
#pragma once

#include <weft/text_file.hpp>

#include "epidemic/population.hpp"

namespace weft::models::epidemic {

// A coordinate file or a dense array. The rows and columns of a matrix that is not square are two
// sets of people, and the columns are numbered after the rows.
Population read_matrix_market(const TextFile& file);

// An `out.` file of the KONECT collection. In a bipartite one each column counts its own people
// from 1, so those of the second are numbered after those of the first.
Population read_konect(const TextFile& file, bool bipartite);

}  // namespace weft::models::epidemic
