#pragma once

#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>

#include "base/output_file.hpp"
#include "job/launch.hpp"

namespace weft::detail {

// An OutputFile of a run that may be restarted after a crash.
//
// A restarted run appends the same bytes again, from its checkpoint or from the start. Those that
// had already left the process are dropped, so nothing is repeated or lost, even in a pipe. This
// holds for any output whose bytes are part of the answer, and for one that is written at the end.
class RunFile {
 public:
  // `key` tells this output from the run's others, as "output.text" does. `start` is the number of
  // its bytes that came before the checkpoint that the run resumes. A null `status` means that the
  // run is never restarted. Throws as OutputFile does.
  RunFile(const std::string& path, const std::string& key, RunStatus* status,
          std::uint64_t start = 0);
  // Standard output or standard error, by its descriptor.
  RunFile(int descriptor, const std::string& key, RunStatus* status, std::uint64_t start = 0);
  RunFile(const RunFile&) = delete;
  ~RunFile();

  // As in OutputFile.
  void append(std::string_view text);
  std::size_t buffered() const { return file_.buffered(); }
  void flush() { write_with(&OutputFile::flush); }
  void sync() { write_with(&OutputFile::sync); }
  void close() { write_with(&OutputFile::close); }
  bool is_same_as(int descriptor) const { return file_.is_same_as(descriptor); }

  // These two are for whoever ends or restarts the process in the middle of the run, and has taken
  // RunStatus::output_lock. They are safe in a signal handler.

  // Writes what is buffered, and ignores any failure.
  void salvage() noexcept;
  // Removes the file if this run has made it and not written to it.
  void remove_if_unused() noexcept { file_.remove_if_unused(); }

 private:
  std::unique_lock<SignalSafeLock> lock() const;
  void find_record(const std::string& key);
  void write_with(void (OutputFile::*write)());

  RunStatus* const status_;
  RunStatus::Output own_record_;
  RunStatus::Output* record_ = &own_record_;  // or the one in the status
  std::uint64_t bytes_appended_;              // counted from time 0
  OutputFile file_;
};

}  // namespace weft::detail
