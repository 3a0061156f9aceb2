#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <weft/text_file.hpp>

#include "epidemic/rows.hpp"

namespace weft::models::epidemic {

// What the config says about an edge list. The rest is worked out from the file.
struct TableOptions {
  // For each end of a contact: a column's name, or its number from 1. Both or neither are empty.
  std::string from_column;
  std::string to_column;
  std::optional<bool> header;
  bool exact_ids = false;
};

// Where the contacts are in an edge list.
struct TableShape {
  char separator = ' ';
  std::size_t first_line = 0;  // of the contacts
  std::size_t width = 0;       // cells in a row
  std::size_t from = 0;        // columns, from 0
  std::size_t to = 1;
  bool numeric = false;  // the ids are whole numbers
  Row header;            // with no cells if there is none
  std::vector<std::string> warnings;
};

// Looks at the first rows. Each guess that could be wrong gives a warning or an InputError.
TableShape find_shape(const TextFile& file, const TableOptions& options);

}  // namespace weft::models::epidemic
