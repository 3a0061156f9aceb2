#include "report/series_sketch.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

namespace weft::detail {
namespace {

double number_in_cell(const std::string& cell) {
  double number = 0;
  const char* const end = cell.data() + cell.size();
  const auto [stop, error] = std::from_chars(cell.data(), end, number);
  return error == std::errc{} && stop == end ? number : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace

void SeriesSketch::add(const std::vector<std::string>& columns,
                       const std::vector<std::string>& cells) {
  constexpr std::size_t most_columns = 512;
  constexpr std::size_t most_rows = 1024;
  if (++rows_added_ % stride_ != 0) return;
  while (columns_.size() < std::min(columns.size(), most_columns))
    columns_.push_back(columns[columns_.size()]);
  std::vector<double>& row = rows_.emplace_back(std::min(cells.size(), columns_.size() + 1));
  for (std::size_t i = 0; i < row.size(); ++i) row[i] = number_in_cell(cells[i]);

  if (rows_.size() < most_rows) return;
  for (std::size_t i = 0; i < most_rows / 2; ++i) rows_[i] = std::move(rows_[2 * i + 1]);
  rows_.resize(most_rows / 2);
  stride_ *= 2;
}

std::vector<Series> SeriesSketch::lines() const {
  std::vector<Series> lines;
  for (std::size_t i = 1; i <= columns_.size(); ++i) {
    Series line{columns_[i - 1]};
    for (const std::vector<double>& row : rows_) {
      if (i < row.size() && std::isfinite(row[i])) line.points.push_back({row[0], row[i]});
    }
    const auto differs = [&](const ChartPoint& point) { return point.y != line.points[0].y; };
    if (std::ranges::any_of(line.points, differs)) lines.push_back(std::move(line));
  }
  return lines;
}

}  // namespace weft::detail
