#pragma once

#include <map>
#include <string>
#include <vector>

#include <weft/statistics.hpp>

#include "study/sweep_runner.hpp"

namespace weft::detail {

// One result's series over the seeds of one combination. A long series is thinned to every second
// row, every fourth and so on, so that the memory is bounded.
class Band {
 public:
  static constexpr std::size_t most_points = 4096;

  struct Point {
    Time time = 0;
    Tally samples;  // empty if no seed has a number at this row
  };

  // Takes the value in one seed's series at `row`, counted from 1.
  void add(std::size_t row, Time time, double value);
  const std::vector<Point>& points() const { return points_; }

 private:
  std::vector<Point> points_;
  std::size_t stride_ = 1;  // rows for each point
};

// For each result that a study measures, the band of each combination that has a series of it.
using Bands = std::vector<std::map<Choice, Band>>;

// Reads the series files of the runs, which are under the sweep's `folder`. A file that is missing
// gets a warning.
Bands read_bands(const Study& study, const std::vector<SweepRun>& runs, const std::string& folder);

}  // namespace weft::detail
