#include "job/run_output.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <utility>

#include <fmt/format.h>

#include "checkpoint/block_file.hpp"
#include "report/report.hpp"
#include "report/run_page.hpp"
#include "report/trace.hpp"

namespace weft::detail {

RunOutput::RunOutput(const Config& config, const NamedPaths& input_files, Console console,
                     const Positions& start, const Launch& launch)
    : console_(std::move(console)), end_time_(config.settings.end_time), launch_(launch) {
  const Settings& settings = config.settings;
  const NamedPaths taken = refuse_overwriting(config, input_files);
  if (launch.restarts == 0) {
    require_earlier_output(config, "output.text", config.text_file, start.text);
    require_earlier_output(config, "output.events", settings.event_log.file, start.data.events);
  }
  if (!settings.tables_folder.empty()) tables_.emplace(config, taken, start.data.tables, launch);
  if (settings.series.every < never) series_.emplace(config, start.data.series, launch);
  open_output(checkpoint_lock_, config, "checkpoint.file", config.settings.checkpoint.file);
  if (checkpoint_lock_) position_ = start.text;
  const auto open = [&](std::optional<RunFile>& file, const std::string& key,
                        const std::string& path, std::uint64_t bytes = 0) {
    open_output(file, config, key, path, key, launch.status, bytes);
  };
  open(text_file_, "output.text", config.text_file, start.text.bytes);
  open(event_log_, "output.events", settings.event_log.file, start.data.events.bytes);
  if (event_log_) event_log_position_ = start.data.events;
  open(result_file_, "output.result", config.result_file);
  open(report_file_, "output.report", config.report_file);
  open(trace_file_, "output.trace", config.trace_file);
  if (report_file_ || trace_file_ || config.time_split) recording_.emplace();
  if (console_.style == Console::Style::summary) {
    if (!text_file_ || !text_file_->is_same_as(STDOUT_FILENO))
      line_stream_.emplace(STDOUT_FILENO, "lines", launch.status, start.text.bytes);
  } else if (console_.style == Console::Style::json && !text_file_) {
    line_stream_.emplace(STDERR_FILENO, "lines", launch.status, start.text.bytes);
  }
  shows_progress_ = console_.style != Console::Style::silent && isatty(STDERR_FILENO) != 0;
}

void RunOutput::warning(std::string_view message) {
  if (console_.warning) return console_.warning(message);
  show_status("");
  std::fputs(fmt::format("warning: {}\n", message).c_str(), stderr);
}

void RunOutput::note(std::string_view message) const {
  if (console_.style != Console::Style::summary) return;
  std::fputs(fmt::format("note: {}\n", message).c_str(), stderr);
}

void RunOutput::line(std::string_view text) {
  if (console_.line) console_.line(text);
  if (position_) {
    position_->pass(text);
    position_->pass("\n");
  }
  bool full = false;
  for (std::optional<RunFile>* file : {&text_file_, &line_stream_}) {
    if (!*file) continue;
    (*file)->append(text);
    (*file)->append("\n");
    full = (*file)->buffered() >= batch_bytes;
  }
  if (full) flush_lines();
}

void RunOutput::row(const TableRow& row) {
  if (tables_) tables_->add(row);
}

void RunOutput::logged_event(std::string_view text) {
  for (const std::string_view part : {text, std::string_view("\n")}) {
    event_log_->append(part);
    event_log_position_.pass(part);
  }
  if (event_log_->buffered() >= batch_bytes) event_log_->flush();
}

void RunOutput::sample(Time time, const ResultTree& results) {
  series_->add(time, results.scalars());
}

void RunOutput::flush() {
  flush_lines();
  if (tables_) tables_->flush();
  if (series_) series_->flush();
  if (event_log_ && event_log_->buffered() != 0) event_log_->flush();
}

void RunOutput::progress(const Progress& progress) {
  flush();
  if (!shows_progress_) return;
  const auto now = std::chrono::steady_clock::now();
  if (!first_progress_) {
    first_progress_ = progress;
    first_progress_at_ = now;
    return;
  }
  const std::chrono::duration<double> elapsed = now - first_progress_at_;
  show_status(progress_text(*first_progress_, progress, elapsed.count(), end_time_));
}

RunOutput::Positions RunOutput::sync() {
  flush_lines();
  if (text_file_) text_file_->sync();
  if (event_log_) event_log_->sync();
  Positions positions{position_.value_or(TextPosition{}), {}};
  positions.data.events = event_log_position_;
  if (series_) positions.data.series = series_->sync();
  if (tables_) positions.data.tables = tables_->sync();
  return positions;
}

// A run that has failed leaves an earlier run's file alone, if it has nothing to put there.
void RunOutput::close_data_files(bool has_failed) {
  if (tables_) failure_.attempt([&] { tables_->close(); });
  if (series_ && !(has_failed && series_->empty())) failure_.attempt([&] { series_->close(); });
  if (event_log_ && !(has_failed && event_log_position_.bytes == 0))
    failure_.attempt([&] { event_log_->close(); });
  if (series_ && !series_->lost_column().empty()) {
    warning(
        fmt::format("series.file is not a regular file, so it lacks the results that came "
                    "after its first row, such as {}",
                    series_->lost_column()));
  }
}

void RunOutput::finish(const Json::Value& result, const Blueprint& blueprint) {
  note_ending();
  const auto complete = [&](auto& file, std::string_view text) {
    failure_.attempt([&] {
      file.append(text);
      file.close();
    });
  };
  show_status("");
  if (text_file_) complete(*text_file_, "");
  if (line_stream_) complete(*line_stream_, "");
  close_data_files(/*has_failed=*/false);
  if (result_file_) complete(*result_file_, result_text(result));
  if (report_file_) {
    const SeriesSketch* series = series_ ? series_->sketch() : nullptr;
    complete(*report_file_, run_page(*recording_, result, blueprint, series));
  }
  if (trace_file_) complete(*trace_file_, trace_text(*recording_));
  if (console_.style != Console::Style::silent) {
    OutputFile out(STDOUT_FILENO);
    complete(out,
             console_.style == Console::Style::json ? result_text(result) : summary_text(result));
  }
  failure_.rethrow();
}

void RunOutput::abandon(bool started) {
  note_ending();
  show_status("");
  for (std::optional<RunFile>* file : {&text_file_, &line_stream_}) {
    try {
      if (*file && (started || (*file)->buffered() > 0)) (*file)->close();
    } catch (const RunError& error) {
      warning(error.what());  // the run's own error is the one to throw
    }
  }
  try {
    failure_ = {};
    if (started) close_data_files(/*has_failed=*/true);
    failure_.rethrow();
  } catch (const RunError& error) {
    warning(error.what());
  }
}

void RunOutput::note_ending() const {
  if (launch_.status != nullptr) launch_.status->is_ending = true;
}

void RunOutput::flush_lines() {
  for (std::optional<RunFile>* file : {&text_file_, &line_stream_}) {
    if (!*file || (*file)->buffered() == 0) continue;
    show_status("");
    try {
      (*file)->flush();
    } catch (const RunError&) {
      // The signal that stops the run may have ended the terminal, or the reader of a pipe. That
      // must not cost the checkpoint.
      if (file != &line_stream_ || launch_.interrupt == nullptr || !*launch_.interrupt) throw;
      failure_.note_current();
      line_stream_.reset();
    }
  }
}

void RunOutput::show_status(std::string_view text) {
  if (text.empty() && !status_shown_) return;
  status_shown_ = !text.empty();
  // A line that wraps could not be erased.
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    text = text.substr(0, size.ws_col - 1U);
  }
  std::fputs(fmt::format("\r{}\x1B[K", text).c_str(), stderr);
}

}  // namespace weft::detail
