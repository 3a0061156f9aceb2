#include "epidemic/graph_files/rows.hpp"

#include <algorithm>

namespace weft::models::epidemic {
namespace {

constexpr std::string_view no_break_space = "\xC2\xA0";

std::string_view trim_cell(std::string_view cell) {
  for (;;) {
    if (cell.starts_with(' ')) {
      cell.remove_prefix(1);
    } else if (cell.ends_with(' ') || cell.ends_with('\t')) {
      cell.remove_suffix(1);
    } else if (cell.ends_with(no_break_space)) {
      cell.remove_suffix(no_break_space.size());
    } else {
      return cell;
    }
  }
}

// The size of the bracketed text at the start of `text`, or 0 if it does not close on its line.
std::size_t bracketed_size(std::string_view text) {
  constexpr std::size_t longest = 1000;  // so that a line of opening brackets takes linear time
  const char open = text.front();
  if (open != '(' && open != '[' && open != '{') return 0;
  const char close = open == '(' ? ')' : open == '[' ? ']' : '}';
  std::size_t depth = 0;
  for (std::size_t i = 0; i < std::min(text.size(), longest) && text[i] != '\n'; ++i) {
    if (text[i] == open) ++depth;
    if (text[i] == close && --depth == 0) return i + 1;
  }
  return 0;
}

}  // namespace

bool is_spreadsheet_error(std::string_view text) {
  constexpr std::string_view errors[] = {"#N/A",  "#DIV/0!", "#NAME?", "#NULL!",
                                         "#NUM!", "#REF!",   "#VALUE!"};
  return text.starts_with('#') && std::any_of(std::begin(errors), std::end(errors),
                                              [&](auto error) { return text.starts_with(error); });
}

bool RowReader::next(Row& row) {
  row.cells.clear();
  while (row.cells.empty() && !rest_.empty()) {
    row.line = ++line_;
    row.bad_quote = false;
    skip_padding();
    const std::size_t marks = std::min(rest_.find_first_not_of("#%`"), rest_.size());
    row.comment = rest_.starts_with('`') ? marks == 3 : marks > 0 && !is_spreadsheet_error(rest_);
    if (row.comment) rest_.remove_prefix(marks);
    row.quoted = rest_.starts_with('"');

    read_cells(row);
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    while (!at_line_end()) rest_.remove_prefix(1);
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  return !row.cells.empty();
}

void RowReader::read_cells(Row& row) {
  for (skip_padding(); !at_line_end(); skip_padding()) {
    // After the two ends may come a comment, or attributes in braces as NetworkX writes them.
    const bool past_ends = separator_ == ' ' && row.cells.size() >= 2;
    if (past_ends && (rest_.front() == '#' || rest_.front() == '{')) return;

    if (rest_.front() == '"' && !row.comment) {
      row.bad_quote = !read_quoted_cell(row);
      if (row.bad_quote) return;
    } else {
      const std::string_view start = rest_;
      rest_.remove_prefix(bracketed_size(rest_));
      while (!at_line_end() && !is_separator(rest_.front())) rest_.remove_prefix(1);
      const std::string_view cell = start.substr(0, start.size() - rest_.size());
      // A comment may follow a number, while a name may have a # in it.
      const std::size_t comment = separator_ == ' ' ? 0 : cell.find_first_not_of("0123456789 \t");
      const bool ends_row =
          comment > 1 && comment < cell.size() && cell.substr(comment - 1, 2) == " #";
      row.cells.push_back(trim_cell(ends_row ? cell.substr(0, comment) : cell));
      if (ends_row) return;
    }
    if (!at_line_end() && separator_ != ' ') rest_.remove_prefix(1);
  }
}

// A doubled quote stands for one, and the cell may run over several lines.
bool RowReader::read_quoted_cell(Row& row) {
  const std::string_view start = rest_;
  std::size_t close = start.find('"', 1);
  while (close != std::string_view::npos && start.substr(close).starts_with("\"\"")) {
    close = start.find('"', close + 2);
  }
  if (close != std::string_view::npos) {
    rest_.remove_prefix(close + 1);
    if (separator_ != ' ') skip_padding();
    if (at_line_end() || is_separator(rest_.front())) {
      const std::string_view cell = start.substr(1, close - 1);
      line_ += std::count(cell.begin(), cell.end(), '\n');
      row.cells.push_back(trim_cell(cell));
      return true;
    }
  }
  rest_ = start;
  row.cells.push_back(start.substr(0, 1));
  return false;
}

void RowReader::skip_padding() {
  for (;;) {
    if (rest_.starts_with(' ') || (rest_.starts_with('\t') && separator_ != '\t')) {
      rest_.remove_prefix(1);
    } else if (rest_.starts_with(no_break_space)) {
      rest_.remove_prefix(no_break_space.size());
    } else {
      return;
    }
  }
}

}  // namespace weft::models::epidemic
