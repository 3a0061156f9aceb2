#include "partitioning/own_signal_handlers.hpp"

#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <utility>

// The C library's other name for clone. ThreadSanitizer takes any call of the usual one for a fork.
extern "C" int __clone(int (*function)(void*), void* stack, int flags, void* argument, ...);

namespace weft::detail {
namespace {

struct ChildCall {
  std::function<void()> call;
  bool has_begun = false;
};

// SIGABRT is left unblocked, since a library may raise it to report that memory has run out.
int run_child_call(void* argument) {
  sigset_t blocked;
  sigfillset(&blocked);
  sigdelset(&blocked, SIGABRT);
  pthread_sigmask(SIG_SETMASK, &blocked, nullptr);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  auto& child = *static_cast<ChildCall*>(argument);
  child.has_begun = true;
  child.call();
  return 0;
}

// For when there can be no child: this protects the calling thread, though not the others.
void call_and_restore_handlers(const std::function<void()>& call) {
  std::array<struct sigaction, 2> saved{};
  sigaction(SIGTERM, nullptr, &saved[0]);
  sigaction(SIGABRT, nullptr, &saved[1]);
  call();
  sigaction(SIGTERM, &saved[0], nullptr);
  sigaction(SIGABRT, &saved[1], nullptr);
}

}  // namespace

// Threads share one table of handlers, and fork is costly in a large process and unsafe under some
// MPI libraries. So the call runs in a child of the kind that posix_spawn makes: it has a table of
// its own, shares all memory, and stands in for this thread, which sleeps until the child ends.
void call_with_own_signal_handlers(std::function<void()> call) {
  sigset_t blocked;
  sigset_t users_mask;
  sigfillset(&blocked);
  sigdelset(&blocked, SIGABRT);
  pthread_sigmask(SIG_BLOCK, &blocked, &users_mask);

  ChildCall child{std::move(call)};
  alignas(16) std::array<char, 256 << 10> stack;
  const pid_t id =
      __clone(run_child_call, stack.data() + stack.size(), CLONE_VM | CLONE_VFORK, &child);
  while (id > 0 && waitpid(id, nullptr, __WCLONE) < 0 && errno == EINTR) continue;
  // A limit on processes may refuse the child, and an emulator may give it a copy of the memory.
  if (!child.has_begun) call_and_restore_handlers(child.call);
  pthread_sigmask(SIG_SETMASK, &users_mask, nullptr);
}

}  // namespace weft::detail
