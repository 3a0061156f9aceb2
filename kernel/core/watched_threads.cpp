#include "core/watched_threads.hpp"

#include <csignal>
#include <cstddef>
#include <memory>
#include <mutex>

namespace weft::detail {
namespace {

std::atomic<bool> threads_are_watched = false;

struct WatchList {
  std::mutex mutex;
  std::vector<const HandlerMark*> marks;
};

// It is never destroyed, because a pool's threads may end after main has returned.
WatchList& watch_list() {
  static auto* const list = new WatchList;
  return *list;
}

// One thread's place in the list, and its stack for signals.
class WatchedThread {
 public:
  WatchedThread() {
    stack_t present{};
    if (sigaltstack(nullptr, &present) == 0 && (present.ss_flags & SS_DISABLE) != 0) {
      stack_.reset(new std::byte[stack_bytes]);
    }
    const std::lock_guard lock(watch_list().mutex);
    watch_list().marks.push_back(&handler_mark);
    if (stack_) set_signal_stack(0);
  }
  WatchedThread(const WatchedThread&) = delete;
  ~WatchedThread() {
    if (stack_) set_signal_stack(SS_DISABLE);
    const std::lock_guard lock(watch_list().mutex);
    std::erase(watch_list().marks, &handler_mark);
  }

 private:
  static constexpr std::size_t stack_bytes = std::size_t{96} << 10;

  void set_signal_stack(int flags) const {
    stack_t stack{};
    stack.ss_sp = stack_.get();
    stack.ss_size = stack_bytes;
    stack.ss_flags = flags;
    sigaltstack(&stack, nullptr);
  }

  std::unique_ptr<std::byte[]> stack_;  // null if the thread had one, such as a sanitizer's
};

}  // namespace

void start_watching_threads() {
  threads_are_watched = true;
  watch_this_thread();
}

void watch_this_thread() {
  if (!threads_are_watched) return;
  static thread_local const WatchedThread watched;
}

std::vector<HandlerSample> sample_handlers() {
  std::vector<HandlerSample> samples;
  const std::lock_guard lock(watch_list().mutex);
  for (const HandlerMark* mark : watch_list().marks) {
    if (const auto handler = sample_handler(*mark)) samples.push_back({mark, *handler});
  }
  return samples;
}

}  // namespace weft::detail
