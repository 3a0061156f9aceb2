#include "study/bands.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <optional>
#include <set>

#include <fmt/format.h>

#include "base/csv.hpp"
#include "cli/command.hpp"
#include "study/scalars.hpp"

namespace weft::detail {
namespace {

std::optional<double> number_in_cell(const std::string& cell) {
  if (cell == "true" || cell == "false") return cell == "true" ? 1 : 0;
  double number = 0;
  const char* const end = cell.data() + cell.size();
  const auto [stop, error] = std::from_chars(cell.data(), end, number);
  if (error != std::errc() || stop != end || !std::isfinite(number)) return std::nullopt;
  return number;
}

void add_series(std::istream& file, const Study& study, const SweepRun& run, Bands& bands) {
  std::string record;
  if (!read_csv_record(file, record)) return;
  const std::vector<std::string> header = split_csv_record(record);
  const std::map<std::string, double> numbers = numbers_of(run.result["results"]);
  const Choice combination = only_factors(run.choice, study.axes());
  std::vector<std::pair<std::size_t, Band*>> columns;
  for (std::size_t i = 0; i < study.measures.size() && !header.empty(); ++i) {
    const std::string name = csv_text(result_key(study.measures[i], numbers));
    const auto column = std::find(header.begin() + 1, header.end(), name);
    if (column != header.end())
      columns.emplace_back(column - header.begin(), &bands[i][combination]);
  }

  for (std::size_t row = 1; read_csv_record(file, record); ++row) {
    const std::vector<std::string> cells = split_csv_record(record);
    const auto time = cells.empty() ? std::nullopt : number_in_cell(cells[0]);
    for (const auto& [column, band] : columns) {
      const auto value = column < cells.size() ? number_in_cell(cells[column]) : std::nullopt;
      if (time && value) band->add(row, *time, *value);
    }
  }
}

}  // namespace

void Band::add(std::size_t row, Time time, double value) {
  while (row / stride_ > most_points) {
    for (std::size_t i = 1; i < points_.size(); i += 2) points_[i / 2] = points_[i];
    points_.resize(points_.size() / 2);
    stride_ *= 2;
  }
  if (row % stride_ != 0) return;
  points_.resize(std::max(points_.size(), row / stride_));
  Point& point = points_[row / stride_ - 1];
  point.time = time;
  point.samples.add(value);
}

Bands read_bands(const Study& study, const std::vector<SweepRun>& runs, const std::string& folder) {
  namespace fs = std::filesystem;
  Bands bands(study.measures.size());
  std::set<Choice> seen;  // a repeat is the same sample again
  std::vector<std::string> missing;
  for (const SweepRun& run : runs) {
    const Json::Value& written = run.result["config"]["series"]["file"];
    if (bands.empty() || !run.is_ok() || !written.isString() || written == "/dev/null") continue;
    if (!seen.insert(run.choice).second) continue;
    // The sweep's folder may have been moved since the run.
    const fs::path path = fs::path(folder) / run.folder / fs::path(written.asString()).filename();
    if (std::ifstream file(path, std::ios::binary); file) {
      add_series(file, study, run, bands);
    } else {
      missing.push_back(path.string());
    }
  }
  if (!missing.empty()) {
    write_note(
        fmt::format("warning: the bands lack {} of the runs, whose series cannot be read: {}",
                    missing.size(), missing[0]));
  }
  return bands;
}

}  // namespace weft::detail
