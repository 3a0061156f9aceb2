#pragma once

#include <cstdint>

#include <weft/text_file.hpp>

namespace weft::models::epidemic {

enum class FileFormat : std::uint8_t {
  table,  // with no mark of a format: an edge list or an adjacency matrix
  adjacency_list,
  konect,
  konect_bipartite,
  matrix_market,
  dot,
  graphml,
};

// Goes by the contents, and by the name's ending only for formats that have no mark of their own.
// For a format that is not read, throws an InputError that names it and says how to convert it.
FileFormat find_format(const TextFile& file);

}  // namespace weft::models::epidemic
