#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <weft/results.hpp>

#include "checkpoint/records.hpp"
#include "config/config.hpp"
#include "job/run_file.hpp"
#include "report/series_sketch.hpp"

namespace weft::detail {

// Turns samples of the results into rows, for series.file and for the report.
//
// Columns are in the order in which their results first appear. If one appears after the header is
// written, the file is rewritten when it is closed, with empty cells in the earlier rows. Until
// then it only grows, so that a checkpoint can name a place in it. A pipe keeps its first columns.
class SeriesFile {
 public:
  // Throws InputError if series.file cannot be written, or does not start with the rows of `start`.
  // The config need not name a file.
  SeriesFile(const Config& config, const SeriesPosition& start, const Launch& launch);

  void add(Time time, const std::vector<std::pair<std::string, Scalar>>& results);
  void flush();
  // Puts the rows so far on the disk.
  SeriesPosition sync();
  void close();

  bool empty() const { return position_.rows == 0; }
  // Null unless the config asks for a report.
  const SeriesSketch* sketch() const { return sketch_ ? &*sketch_ : nullptr; }
  // The first result that came too late to have a column in a pipe, or empty.
  const std::string& lost_column() const { return lost_column_; }

 private:
  std::optional<std::uint64_t> read_earlier_rows();
  std::optional<std::size_t> column_of(const std::string& name);
  std::string header() const;
  void write(const std::string& text);
  void rewrite();

  const std::string path_;
  const bool is_stream_;  // it can be neither read back nor rewritten
  SeriesPosition position_;
  std::map<std::string, std::size_t> columns_;  // the index of each in `position_`
  bool is_ragged_ = false;                      // the header or some row lacks a column
  std::string lost_column_;
  std::optional<RunFile> file_;
  std::optional<SeriesSketch> sketch_;
};

}  // namespace weft::detail
