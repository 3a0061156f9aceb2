#include "epidemic/graph_files/sample.hpp"

#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {

Sample take_sample(const TextFile& file, char separator) {
  constexpr std::size_t sample_rows = 500;
  Sample sample;
  RowReader reader(file.text(), separator);
  for (Row row; sample.rows.size() < sample_rows && reader.next(row);) {
    if (row.comment) {
      if (sample.rows.empty()) sample.last_comment = row;
    } else if (!sample.rows.empty() || !row[0].starts_with("sep=")) {  // a hint for Excel
      sample.rows.push_back(row);
    }
  }
  return sample;
}

char find_separator(const TextFile& file) {
  // In `1 2 0,5`, `a b {'x': 1, 'y': 2}` or `(0, 0) (0, 1)`, no comma parts the two people.
  const auto splits = [](const Row& row) {
    if (row.cells.size() < 2 || row[0].find(" {") != std::string_view::npos) return false;
    if (row[0].starts_with('(') && row[0].find(") (") != std::string_view::npos) return false;
    Row words;
    RowReader(row[0], ' ').next(words);
    return !whole_number(words[0]) || !whole_number(words[1]);
  };
  const auto pads_another = [](const Row& row) {
    return row[0].ends_with(',') || row[0].ends_with(';');
  };
  for (const char separator : {'\t', ';', ',', '|'}) {
    const std::vector<Row> rows = take_sample(file, separator).rows;
    if (mostly(rows, splits) && !mostly(rows, pads_another)) return separator;
  }
  return ' ';
}

std::string_view separator_name(char separator) {
  switch (separator) {
    case '\t':
      return "tabs";
    case ';':
      return "semicolons";
    case ',':
      return "commas";
    case '|':
      return "bars";
    default:
      return "spaces";
  }
}

}  // namespace weft::models::epidemic
