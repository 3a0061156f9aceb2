#include "base/csv.hpp"

#include <algorithm>
#include <cmath>
#include <istream>

#include <fmt/format.h>

#include "base/encoding.hpp"

namespace weft::detail {

std::string csv_text(std::string_view text) {
  std::string cell = valid_utf8(text);
  const std::size_t first = cell.find_first_not_of(" \t\r\n");
  if (first != std::string::npos &&
      (cell.find_first_of("=+-@") == first || cell[0] == '\t' || cell[0] == '\r')) {
    cell.insert(0, 1, '\'');
  }
  // Readers end a cell at a NUL, or refuse the file.
  for (auto at = cell.find('\0'); at != std::string::npos; at = cell.find('\0', at)) {
    cell.replace(at, 1, replacement_character);
  }
  if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char letter : cell) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csv_number(double number) {
  if (std::isfinite(number)) return fmt::format("{}", number);
  return std::isnan(number) ? "" : number > 0 ? "Inf" : "-Inf";
}

std::string csv_number(float number) {
  return std::isfinite(number) ? fmt::format("{}", number) : csv_number(double{number});
}

bool read_csv_record(std::istream& input, std::string& record) {
  record.clear();
  bool is_quoted = false;
  for (std::string line; std::getline(input, line) && !input.eof(); record += '\n') {
    record += line;
    is_quoted = is_quoted != (std::count(line.begin(), line.end(), '"') % 2 == 1);
    if (!is_quoted) return true;
  }
  return false;
}

std::vector<std::string> split_csv_record(std::string_view record) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (const char letter : record) {
    is_quoted = is_quoted != (letter == '"');
    if (letter == ',' && !is_quoted) {
      cells.emplace_back();
    } else {
      cells.back() += letter;
    }
  }
  return cells;
}

}  // namespace weft::detail
