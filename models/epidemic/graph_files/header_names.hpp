// What the words in a header say about the columns.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include "epidemic/graph_files/options.hpp"
#include "epidemic/graph_files/rows.hpp"

namespace weft::models::epidemic {

struct NamedColumns {
  Columns columns;
  bool names_people;  // as from and to do, while age1 and age2 are only a pair
};

// The columns to which `header` gives a usual pair of names for a contact's ends, such as source
// and target, or node1 and node2. Nothing if the rows `below` show that they are people's ids.
std::optional<NamedColumns> usual_columns(const Row& header, std::span<const Row> below);

// Whether a cell has a word such as person, id or contact, which heads a column of people.
bool is_word_for_people(std::string_view cell);

// Whether a cell heads a column of times or row numbers.
bool is_word_for_order(std::string_view cell);

// Whether a cell is what R and pandas write above row numbers: nothing, `Unnamed: 0` or `...1`.
bool is_unnamed(std::string_view cell);

// Whether the cells from `first` on are 0, 1, ..., as pandas heads columns that have no names.
bool counts_columns(const Row& row, std::size_t first = 0);

}  // namespace weft::models::epidemic
