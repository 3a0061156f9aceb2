#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <weft/types.hpp>

namespace weft::detail {

// The refusal of a file that is locked.
struct FileInUse : InputError {
  explicit FileInUse(const std::string& path)
      : InputError(path + ": another run is writing to this file") {}
};

// A buffered file or standard stream on which every failed write is a RunError.
//
// A file keeps its old contents until the first flush(), and one made here is removed again if
// that never comes. So opening early, to fail early, destroys nothing. A regular file is locked
// while it is open, where its file system has locks, so that two runs never mix their output.
class OutputFile {
 public:
  // Throws InputError if the file cannot be written, and FileInUse if another OutputFile in any
  // process has it. The first flush() keeps `keep_bytes` of it.
  explicit OutputFile(const std::string& path, std::uint64_t keep_bytes = 0);
  // Standard output or standard error, by its descriptor.
  explicit OutputFile(int descriptor);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  // Does not flush.
  ~OutputFile();

  // Changes `keep_bytes`, before the first flush().
  void keep(std::uint64_t bytes) { keep_bytes_ = bytes; }

  void append(std::string_view text) { buffer_ += text; }
  std::size_t buffered() const { return buffer_.size(); }
  void flush();
  // The same, but it returns false on failure. This and the next are safe in a signal handler.
  bool try_to_flush() noexcept;
  // Removes the file if it was made here and never flushed, as the destructor does.
  void remove_if_unused() noexcept;
  // Flushes, and waits until the file and its name are on the disk.
  void sync();
  // Flushes, and reports the errors that some file systems hold back until then.
  void close();

  // Whether this is the file that `descriptor` writes to.
  bool is_same_as(int descriptor) const;

 private:
  // Returns false if it must be tried again.
  bool try_to_open();
  [[noreturn]] void fail() const;

  std::string name_;
  int descriptor_ = -1;
  bool owned_ = false;
  bool created_ = false;
  bool untouched_ = false;  // a regular file that still has its old contents
  std::uint64_t keep_bytes_ = 0;
  std::string buffer_;
};

// "NAME: cannot be written: " and the reason in errno.
std::string cannot_write(const std::string& name);
// Whether `path` still names the file that `descriptor` has open.
bool leads_to(const std::string& path, int descriptor);

// Asks for the name of the file at `path` to be put on the disk, where its folder allows that.
void sync_folder_of(const std::string& path);

}  // namespace weft::detail
