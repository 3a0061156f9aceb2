#pragma once

#include <poll.h>
#include <pthread.h>

#include <atomic>

namespace weft::detail {

// A lock that a signal handler may take, and that knows its holder. It suits data that is hardly
// ever contended: a thread that must wait tries again each millisecond.
class SignalSafeLock {
 public:
  bool try_lock() {
    pthread_t nobody{};
    return holder_.compare_exchange_strong(nobody, pthread_self(), std::memory_order_acquire);
  }
  bool try_lock_for(int milliseconds) {
    for (; milliseconds > 0; --milliseconds) {
      if (try_lock()) return true;
      poll(nullptr, 0, 1);
    }
    return false;
  }
  void lock() {
    while (!try_lock_for(1000)) continue;
  }
  void unlock() { holder_.store(pthread_t{}, std::memory_order_release); }

  bool is_held_by_this_thread() const { return holder_ == pthread_self(); }

 private:
  std::atomic<pthread_t> holder_{};
};

}  // namespace weft::detail
