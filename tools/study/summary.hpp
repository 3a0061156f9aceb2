#pragma once

#include <map>
#include <string>
#include <vector>

#include <weft/statistics.hpp>

#include "study/bands.hpp"
#include "study/measurement.hpp"
#include "study/scalars.hpp"
#include "study/sweep_runner.hpp"

namespace weft::detail {

// The finished runs of one combination, whatever their seeds.
struct Cell {
  Choice choice;  // with the first seed
  bool is_sequential = false;
  std::map<std::string, Tally> statistics = {};
  double baseline_rate = 0;  // that of the cell it is compared with

  // Empty if no run had it.
  Tally statistic(const std::string& name) const;
  Tally rate() const { return statistic("events_per_second"); }
};

// Cells that do the same work, so that their speeds can be compared; the fastest first.
struct Contest {
  std::string workload;  // empty if there is only one
  std::vector<const Cell*> ranking;
};

// One of the model's results over the seeds.
struct ResultInterval {
  std::string workload;
  std::string name;
  Tally samples;
};

// What a sweep's runs show. The study and the runs must outlive it.
class Summary {
 public:
  // `folder` is the sweep's.
  Summary(const Study& study, const std::vector<SweepRun>& runs, const std::string& folder);
  Summary(const Summary&) = delete;
  Summary& operator=(const Summary&) = delete;

  const Study& study() const { return study_; }
  const std::vector<SweepRun>& runs() const { return runs_; }
  const std::map<Choice, Cell>& cells() const { return cells_; }
  const std::vector<Contest>& contests() const { return contests_; }
  const std::vector<ResultInterval>& intervals() const { return intervals_; }
  // Empty unless the study has `measure`.
  const Measurement& measurement() const { return measurement_; }
  const Bands& bands() const { return bands_; }
  // A sentence for each run whose digest differs from an earlier one's that it should equal.
  const std::vector<std::string>& mismatches() const { return mismatches_; }
  // The factors that tell cells apart.
  const std::vector<std::size_t>& axes() const { return axes_; }

  // "key=value, ..." for the factors that differ within a contest.
  std::string setting_of(const Cell& cell) const;

  // The finding in one line.
  std::string headline() const;
  // By how much the fastest wins, and whether that exceeds the noise.
  std::string verdict(const Contest& contest) const;

 private:
  void gather_cells();
  void hold_contests();
  void compare_answers();

  const Study& study_;
  const std::vector<SweepRun>& runs_;
  std::vector<std::size_t> axes_;
  Measurement measurement_;
  Bands bands_;
  std::vector<std::size_t> workloads_;  // the axes that change the answer
  std::vector<std::size_t> contested_;  // the other axes, or all if there is no other
  std::map<Choice, Cell> cells_;
  std::vector<Contest> contests_;
  std::vector<ResultInterval> intervals_;
  std::vector<std::string> mismatches_;
};

// "4% faster than" or "2.3 times as fast as".
std::string lead_text(double ratio);

}  // namespace weft::detail
