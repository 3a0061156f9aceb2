#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <weft/text_file.hpp>
#include <weft/types.hpp>

#include "epidemic/graph_files/options.hpp"
#include "epidemic/graph_files/rows.hpp"

namespace weft::models::epidemic {

// What a line of sizes above a table says. Every id in the table is one of these people.
struct Sizes {
  ObjectId people = 0;  // 0 if the line counts only the rows
  ObjectId first_id = 0;
};

// Where the contacts are in an edge list.
struct TableShape {
  char separator = ' ';
  std::size_t first_line = 0;  // of the contacts
  std::size_t width = 0;       // cells in a row
  std::size_t from = 0;        // columns, from 0
  std::size_t to = 1;
  bool numeric = false;          // the ids are whole numbers
  Row header;                    // with no cells if there is none
  std::size_t comment_line = 0;  // of a comment that names the columns in place of a header
  bool has_row_labels = false;
  std::optional<Sizes> sizes;
  std::vector<std::string> warnings;

  // Files that were joined end to end repeat their header. One of numbers cannot be told from a
  // contact, so it is not looked for.
  bool is_contact(const Row& row) const;
  // For the user: "an edge list separated by commas, ...".
  std::string describe() const;
};

// Each guess that could be wrong gives a warning, or throws TwoReadings or an InputError.
TableShape find_shape(const TextFile& file, const GraphOptions& options);

}  // namespace weft::models::epidemic
