#pragma once

#include <sched.h>

#include <mutex>

namespace weft::detail {

// Starts workers on different cores. Linux often puts a new thread on its creator's core, and
// leaves it there for longer than a trial of more threads lasts. No thread stays pinned.
class CoreClaims {
 public:
  // Claims the calling thread's core, and returns it. If that is claimed already, the thread first
  // moves to one that is not, if it may use any.
  int claim() {
    const std::lock_guard lock(mutex_);
    int core = sched_getcpu();
    cpu_set_t allowed;
    if (CPU_ISSET(core, &claimed_) && sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
      cpu_set_t unclaimed;
      CPU_XOR(&unclaimed, &allowed, &claimed_);
      CPU_AND(&unclaimed, &unclaimed, &allowed);
      if (sched_setaffinity(0, sizeof unclaimed, &unclaimed) == 0) {
        core = sched_getcpu();
        sched_setaffinity(0, sizeof allowed, &allowed);
      }
    }
    CPU_SET(core, &claimed_);
    return core;
  }

 private:
  std::mutex mutex_;
  cpu_set_t claimed_{};
};

}  // namespace weft::detail
