#include "job/run_output.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <exception>
#include <filesystem>
#include <utility>

#include <fmt/format.h>

#include "checkpoint/block_file.hpp"
#include "report/report.hpp"
#include "report/run_page.hpp"
#include "report/trace.hpp"

namespace weft::detail {
namespace {

// Devices and pipes may be shared; files, and files yet to be made, may not.
bool would_overwrite(const std::string& output, const std::string& other) {
  std::error_code error;
  if (!std::filesystem::exists(output, error)) return absolute_path(output) == absolute_path(other);
  return std::filesystem::is_regular_file(output, error) &&
         std::filesystem::equivalent(output, other, error);
}

[[noreturn]] void refuse_output(const Config& config, const std::string& key,
                                std::string_view reason) {
  config.document->fail(*find_dotted(config.document->root(), key),
                        fmt::format("{}{}", key, reason));
}

// A BlockWriter removes or renames the draft that it keeps beside the checkpoint.
void refuse_overwriting_by_draft(const Config& config,
                                 const std::map<std::string, std::string>& taken) {
  const std::string& checkpoint = config.settings.checkpoint.file;
  if (checkpoint.empty()) return;
  std::error_code error;
  const std::string draft = draft_path_of(std::filesystem::weakly_canonical(checkpoint, error));
  for (const auto& [owner, other] : taken) {
    if (!would_overwrite(draft, other)) continue;
    refuse_output(
        config, "checkpoint.file",
        fmt::format(" is first written to {}, which is {}; rename one of them", other, owner));
  }
}

void refuse_overwriting(const Config& config, std::map<std::string, std::string> taken) {
  if (!config.document->file().empty()) taken["the config"] = config.document->file();
  const std::pair<std::string, std::string> outputs[] = {
      {"output.text", config.text_file},
      {"output.result", config.result_file},
      {"output.report", config.report_file},
      {"output.trace", config.trace_file},
      {"checkpoint.file", config.settings.checkpoint.file}};
  for (const auto& [key, path] : outputs) {
    if (path.empty()) continue;
    for (const auto& [owner, other] : taken) {
      if (!would_overwrite(path, other)) continue;
      if (owner == "--resume" && key == "checkpoint.file") continue;
      refuse_output(config, key, fmt::format(" is the same file as {}; choose another", owner));
    }
    taken[key] = path;
  }
  refuse_overwriting_by_draft(config, taken);
}

template <class File, class... Options>
void open_output(std::optional<File>& file, const Config& config, const std::string& key,
                 const std::string& path, const Options&... options) {
  try {
    if (!path.empty()) file.emplace(path, options...);
  } catch (const InputError& error) {
    refuse_output(config, key, fmt::format(": {}", error.what()));
  }
}

// A device or a pipe keeps nothing that could be checked.
void require_earlier_lines(const Config& config, const TextPosition& start) {
  const std::string& path = config.text_file;
  std::error_code error;
  if (path.empty() || std::filesystem::is_other(path, error)) return;
  if (position_in_file(path, start.bytes) == start) return;
  refuse_output(config, "output.text",
                fmt::format(": {} does not start with the {} bytes that were printed before the "
                            "checkpoint; put them back, or set output.text to null to get only the "
                            "later lines",
                            path, start.bytes));
}

}  // namespace

RunOutput::RunOutput(const Config& config, const std::map<std::string, std::string>& input_files,
                     Console console, TextPosition start, const Launch& launch)
    : console_(std::move(console)), end_time_(config.settings.end_time), launch_(launch) {
  refuse_overwriting(config, input_files);
  if (launch.restarts == 0) require_earlier_lines(config, start);
  open_output(checkpoint_lock_, config, "checkpoint.file", config.settings.checkpoint.file);
  if (checkpoint_lock_) position_ = start;
  const auto open = [&](std::optional<RunFile>& file, const std::string& key,
                        const std::string& path, std::uint64_t bytes = 0) {
    open_output(file, config, key, path, key, launch.status, bytes);
  };
  open(text_file_, "output.text", config.text_file, start.bytes);
  open(result_file_, "output.result", config.result_file);
  open(report_file_, "output.report", config.report_file);
  open(trace_file_, "output.trace", config.trace_file);
  if (report_file_ || trace_file_ || config.time_split) recording_.emplace();
  if (console_.style == Console::Style::summary) {
    if (!text_file_ || !text_file_->is_same_as(STDOUT_FILENO))
      line_stream_.emplace(STDOUT_FILENO, "lines", launch.status, start.bytes);
  } else if (console_.style == Console::Style::json && !text_file_) {
    line_stream_.emplace(STDERR_FILENO, "lines", launch.status, start.bytes);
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
  constexpr std::size_t batch_bytes = std::size_t{1} << 16;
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

void RunOutput::progress(const Progress& progress) {
  flush_lines();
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

TextPosition RunOutput::sync_lines() {
  flush_lines();
  if (text_file_) text_file_->sync();
  return position_.value_or(TextPosition{});
}

void RunOutput::finish(const Json::Value& result, const Blueprint& blueprint) {
  note_ending();
  // One full disk or closed pipe must not cost the user the other outputs.
  std::exception_ptr failure = stream_failure_;
  const auto complete = [&](auto& file, std::string_view text) {
    try {
      file.append(text);
      file.close();
    } catch (const RunError&) {
      if (!failure) failure = std::current_exception();
    }
  };
  show_status("");
  if (text_file_) complete(*text_file_, "");
  if (line_stream_) complete(*line_stream_, "");
  if (result_file_) complete(*result_file_, result_text(result));
  if (report_file_) complete(*report_file_, run_page(*recording_, result, blueprint));
  if (trace_file_) complete(*trace_file_, trace_text(*recording_));
  if (console_.style != Console::Style::silent) {
    OutputFile out(STDOUT_FILENO);
    complete(out,
             console_.style == Console::Style::json ? result_text(result) : summary_text(result));
  }
  if (failure) std::rethrow_exception(failure);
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
      stream_failure_ = std::current_exception();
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
