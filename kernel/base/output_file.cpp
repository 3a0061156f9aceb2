#include "base/output_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <weft/types.hpp>

namespace weft::detail {

OutputFile::OutputFile(const std::string& path, std::uint64_t keep_bytes)
    : name_(path), keep_bytes_(keep_bytes) {
  while (!try_to_open()) continue;
}

bool OutputFile::try_to_open() {
  constexpr int flags = O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC;
  descriptor_ = open(name_.c_str(), flags | O_EXCL, 0666);
  created_ = descriptor_ >= 0;
  if (!created_) descriptor_ = open(name_.c_str(), flags, 0666);
  if (descriptor_ < 0) throw InputError(cannot_write(name_));

  // A second descriptor for a standard stream would write over what the first has written.
  for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) {
    if (descriptor_ == standard || !is_same_as(standard)) continue;
    ::close(std::exchange(descriptor_, standard));
    return true;
  }
  struct stat status {};
  untouched_ = fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
  const bool is_taken =
      untouched_ && flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  // The last holder may have removed the file since it was opened here.
  owned_ = !is_taken && (!untouched_ || leads_to(name_, descriptor_));
  if (!owned_) ::close(descriptor_);
  if (is_taken) throw FileInUse(name_);
  return owned_;
}

OutputFile::OutputFile(int descriptor)
    : name_(descriptor == STDOUT_FILENO ? "standard output" : "standard error"),
      descriptor_(descriptor) {}

OutputFile::~OutputFile() {
  remove_if_unused();  // while the lock is still held
  if (owned_) ::close(descriptor_);
}

void OutputFile::remove_if_unused() noexcept {
  if (untouched_ && std::exchange(created_, false)) unlink(name_.c_str());
}

void OutputFile::flush() {
  if (!try_to_flush()) fail();
}

bool OutputFile::try_to_flush() noexcept {
  if (untouched_ && ftruncate(descriptor_, static_cast<off_t>(keep_bytes_)) != 0) return false;
  untouched_ = false;
  while (!buffer_.empty()) {
    const ssize_t count = write(descriptor_, buffer_.data(), buffer_.size());
    if (count >= 0) {
      buffer_.erase(0, static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {  // a parent process made the stream non-blocking
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      buffer_.clear();
      return false;
    }
  }
  return true;
}

// Pipes and devices have nothing to sync, and say so.
void OutputFile::sync() {
  flush();
  if (fsync(descriptor_) != 0 && errno != EINVAL && errno != EROFS) fail();
  if (std::exchange(created_, false)) sync_folder_of(name_);
}

void OutputFile::close() {
  flush();
  if (std::exchange(owned_, false) && ::close(std::exchange(descriptor_, -1)) != 0) fail();
}

bool OutputFile::is_same_as(int descriptor) const {
  struct stat mine {};
  struct stat theirs {};
  return fstat(descriptor_, &mine) == 0 && fstat(descriptor, &theirs) == 0 &&
         mine.st_dev == theirs.st_dev && mine.st_ino == theirs.st_ino;
}

void OutputFile::fail() const { throw RunError(cannot_write(name_)); }

std::string cannot_write(const std::string& name) {
  return fmt::format("{}: cannot be written: {}", name, std::generic_category().message(errno));
}

bool leads_to(const std::string& path, int descriptor) {
  struct stat named {};
  struct stat opened {};
  return stat(path.c_str(), &named) == 0 && fstat(descriptor, &opened) == 0 &&
         named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
}

void sync_folder_of(const std::string& path) {
  const std::filesystem::path folder = std::filesystem::path(path).parent_path() / ".";
  const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace weft::detail
