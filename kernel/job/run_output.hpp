#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include <json/value.h>

#include "checkpoint/block_file.hpp"
#include "checkpoint/text_position.hpp"
#include "config/config.hpp"
#include "job/first_failure.hpp"
#include "job/output_paths.hpp"
#include "job/run_file.hpp"
#include "job/series_file.hpp"
#include "job/table_files.hpp"
#include "modelling/result_tree.hpp"
#include "runtime/run.hpp"
#include "runtime/sampling/recording.hpp"

namespace weft::detail {

// Where a run's output goes, beside the files that its config names.
struct Console {
  enum class Style {
    silent,   // the standard streams get nothing but warnings
    summary,  // standard output gets the lines, then a summary
    json,     // standard output gets the result; lines with no file go to standard error
  };

  Style style = Style::silent;
  std::function<void(std::string_view)> line = {};
  std::function<void(std::string_view)> warning = {};  // replaces standard error
};

// All that a run writes: lines, tables, the series, the event log, warnings, progress and the
// result. One thread at a time may call it.
class RunOutput {
 public:
  // How far the files have got at a checkpoint.
  struct Positions {
    TextPosition text;
    DataPositions data;
  };

  // Opens the config's output files, leaving their contents alone until there is something to
  // write. Throws InputError if one cannot be written, or is the config, an input or another
  // output. A resumed run's files go on from `start`, which they must have reached.
  RunOutput(const Config& config, const NamedPaths& input_files, Console console,
            const Positions& start = {}, const Launch& launch = {});

  void warning(std::string_view message);
  // Shown only with the summary; the other styles find it in the result.
  void note(std::string_view message) const;
  void line(std::string_view text);
  void row(const TableRow& row);
  void logged_event(std::string_view text);
  // The results at one time of the series.
  void sample(Time time, const ResultTree& results);
  // Writes out what is buffered.
  void flush();
  // Also flushes.
  void progress(const Progress& progress);
  // Puts the output so far on the disk, for a checkpoint that will name the positions returned.
  Positions sync();
  // For RunHooks::recording; null unless the config asks for something that needs samples.
  Recording* recording() { return recording_ ? &*recording_ : nullptr; }
  void finish(const Json::Value& result, const Blueprint& blueprint);
  // Keeps the lines and rows of a run that failed, and any earlier result file. A run that was
  // refused before it `started` leaves the other earlier files too.
  void abandon(bool started);

 private:
  static constexpr std::size_t batch_bytes = std::size_t{1} << 16;

  void note_ending() const;
  void flush_lines();
  void close_data_files(bool has_failed);
  void show_status(std::string_view text);

  Console console_;
  Time end_time_;
  const Launch launch_;
  FirstFailure failure_;                  // put off until the run has stopped and saved
  std::optional<TextPosition> position_;  // kept only for checkpoints
  std::optional<TableFiles> tables_;      // before the files, which may lie in its folder
  std::optional<CheckpointLock> checkpoint_lock_;
  std::optional<SeriesFile> series_;
  std::optional<RunFile> event_log_;
  TextPosition event_log_position_;
  std::optional<RunFile> text_file_;
  std::optional<RunFile> result_file_;
  std::optional<RunFile> report_file_;
  std::optional<RunFile> trace_file_;
  std::optional<RunFile> line_stream_;  // the standard stream that gets lines
  std::optional<Recording> recording_;
  bool shows_progress_ = false;
  bool status_shown_ = false;
  // The pace is measured from here, since a run has a set-up and may resume at any time.
  std::optional<Progress> first_progress_;
  std::chrono::steady_clock::time_point first_progress_at_;
};

}  // namespace weft::detail
