#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "report/page/chart.hpp"

namespace weft::detail {

// Enough of a series to plot it, in bounded memory: its first 512 columns, and under 1,024 rows at
// even steps. When it is full, every second row is dropped.
class SeriesSketch {
 public:
  // `cells` are those of a CSV row: the time, and then one for each of the first `columns`, which
  // only ever gain members at their end.
  void add(const std::vector<std::string>& columns, const std::vector<std::string>& cells);

  // A line for each column whose numbers change.
  std::vector<Series> lines() const;
  std::uint64_t rows_added() const { return rows_added_; }
  // One row in this many is kept.
  std::uint64_t stride() const { return stride_; }

 private:
  std::vector<std::string> columns_;
  std::vector<std::vector<double>> rows_;  // NaN where a cell is no number
  std::uint64_t rows_added_ = 0;
  std::uint64_t stride_ = 1;
};

}  // namespace weft::detail
