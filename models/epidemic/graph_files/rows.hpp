#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace weft::models::epidemic {

// A line of a table. Its cells are without quotes or padding, and the last is not empty.
struct Row {
  std::size_t line = 0;
  std::vector<std::string_view> cells;
  bool comment = false;    // it starts with #, % or ```, which is not part of the first cell
  bool quoted = false;     // its first cell is in quotes
  bool bad_quote = false;  // a cell opens a quote, and does not end with the closing one

  // Empty past the last cell.
  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

// Whether `text` starts with what a spreadsheet writes for a failed formula, such as #N/A.
bool is_spreadsheet_error(std::string_view text);

// Splits text into rows as CSV does. The separator ' ' stands for any run of spaces and tabs.
// A cell that starts with a bracket runs to the closing one, as NetworkX writes the node (0, 1).
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  // Gives the next row that has a cell, or returns false.
  bool next(Row& row);

 private:
  void read_cells(Row& row);
  bool read_quoted_cell(Row& row);
  void skip_padding();
  bool at_line_end() const { return rest_.empty() || rest_.front() == '\n'; }
  bool is_separator(char c) const { return c == separator_ || (separator_ == ' ' && c == '\t'); }

  std::string_view rest_;
  char separator_;
  std::size_t line_ = 0;
};

}  // namespace weft::models::epidemic
