#include "job/run_file.hpp"

#include <algorithm>

namespace weft::detail {

RunFile::RunFile(const std::string& path, const std::string& key, RunStatus* status,
                 std::uint64_t start)
    : status_(status), bytes_appended_(start), file_(path) {
  const auto guard = lock();
  find_record(key);
  file_.keep(record_->bytes_written);
}

RunFile::RunFile(int descriptor, const std::string& key, RunStatus* status, std::uint64_t start)
    : status_(status), bytes_appended_(start), file_(descriptor) {
  const auto guard = lock();
  find_record(key);
}

RunFile::~RunFile() {
  const auto guard = lock();
  record_->file = nullptr;
}

void RunFile::append(std::string_view text) {
  const auto guard = lock();
  const std::uint64_t ahead = std::max(record_->bytes_written, bytes_appended_) - bytes_appended_;
  file_.append(text.substr(std::min<std::size_t>(ahead, text.size())));
  bytes_appended_ += text.size();
}

void RunFile::salvage() noexcept {
  if (file_.buffered() != 0) file_.try_to_flush();
}

std::unique_lock<SignalSafeLock> RunFile::lock() const {
  if (status_ == nullptr) return {};
  return std::unique_lock(status_->output_lock);
}

void RunFile::find_record(const std::string& key) {
  if (status_ != nullptr) record_ = &status_->outputs[key];
  *record_ = {std::max(record_->bytes_written, bytes_appended_), this};
}

void RunFile::write_with(void (OutputFile::*write)()) {
  const auto guard = lock();
  (file_.*write)();
  record_->bytes_written = std::max(record_->bytes_written, bytes_appended_);
}

}  // namespace weft::detail
