#pragma once

#include <string>

namespace weft::detail {

// The sole right to write the file at a path, among the processes and threads that ask for it. It
// is for a file that is replaced by renaming, and so cannot carry a lock itself.
//
// The lock is a POSIX record lock on PATH.weft-lock, which is removed again. It ends with its
// process, however that dies. It lasts across an exec, and the new program can then take it again.
// A file system that has no locks gives no protection, and no error.
class PathLock {
 public:
  // Throws InputError if another holds the lock, or its file cannot be made.
  explicit PathLock(const std::string& path);
  PathLock(const PathLock&) = delete;
  PathLock& operator=(const PathLock&) = delete;
  ~PathLock();

 private:
  std::string lock_path_;
  int descriptor_ = -1;
};

}  // namespace weft::detail
