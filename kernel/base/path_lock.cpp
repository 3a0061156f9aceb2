#include "base/path_lock.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <mutex>
#include <set>

#include <weft/types.hpp>

#include "base/output_file.hpp"

namespace weft::detail {
namespace {

// A record lock belongs to the whole process, so it cannot keep two of its threads apart.
struct LocksHeld {
  std::mutex mutex;
  std::set<std::string> paths;
};

LocksHeld& locks_held() {
  static LocksHeld held;
  return held;
}

// Every spelling of a path, and every symbolic link to it, must lead to one lock.
std::string lock_path_of(const std::string& path) {
  std::error_code error;
  const std::filesystem::path whole = std::filesystem::absolute(path, error);
  const std::filesystem::path resolved = std::filesystem::weakly_canonical(whole, error);
  return (error ? path : resolved.string()) + ".weft-lock";
}

bool is_locked_by_another_process(int descriptor) {
  struct flock whole_file {};
  whole_file.l_type = F_WRLCK;
  whole_file.l_whence = SEEK_SET;
  return fcntl(descriptor, F_SETLK, &whole_file) != 0 && (errno == EAGAIN || errno == EACCES);
}

}  // namespace

PathLock::PathLock(const std::string& path) : lock_path_(lock_path_of(path)) {
  LocksHeld& held = locks_held();
  const std::lock_guard guard(held.mutex);
  if (held.paths.contains(lock_path_)) throw FileInUse(path);
  for (;;) {
    // Without O_CLOEXEC, since closing the descriptor would end the lock. A child inherits no lock.
    descriptor_ = open(lock_path_.c_str(), O_RDWR | O_CREAT, 0666);
    if (descriptor_ < 0) throw InputError(cannot_write(path));
    const bool is_taken = is_locked_by_another_process(descriptor_);
    // The last holder may have removed the file since it was opened here.
    if (!is_taken && leads_to(lock_path_, descriptor_)) break;
    close(descriptor_);
    if (is_taken) throw FileInUse(path);
  }
  held.paths.insert(lock_path_);
}

PathLock::~PathLock() {
  LocksHeld& held = locks_held();
  const std::lock_guard guard(held.mutex);
  unlink(lock_path_.c_str());
  close(descriptor_);
  held.paths.erase(lock_path_);
}

}  // namespace weft::detail
