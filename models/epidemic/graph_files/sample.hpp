// The first rows of a table, from which its form is worked out.
#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include <weft/text_file.hpp>

#include "epidemic/graph_files/rows.hpp"

namespace weft::models::epidemic {

struct Sample {
  std::vector<Row> rows;  // without comments
  Row last_comment;       // above the first row
};

Sample take_sample(const TextFile& file, char separator);

// A tab, a semicolon, a comma or a bar; otherwise ' ', for any run of blanks.
char find_separator(const TextFile& file);
// In the plural, for messages.
std::string_view separator_name(char separator);

// Whether `test` holds for at least half of the later half of the rows, where no title can be.
template <class Test>
bool mostly(std::span<const Row> rows, Test test) {
  const auto later = rows.subspan(rows.size() / 2);
  const auto count = static_cast<std::size_t>(std::count_if(later.begin(), later.end(), test));
  return count > 0 && 2 * count >= later.size();
}

}  // namespace weft::models::epidemic
