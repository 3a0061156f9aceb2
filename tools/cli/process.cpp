#include "cli/process.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <ctime>

#include <weft/types.hpp>

#include "base/machine.hpp"
#include "cli/program.hpp"

namespace weft::detail {
namespace {

std::atomic<bool> interrupts_caught = false;
std::atomic<bool> interrupt_raised = false;
std::atomic<bool> stop_signalled = false;
std::atomic<std::int64_t> first_interrupt_ms = 0;

// A batch system's warning never insists: SIGXCPU comes again each second, and SIGTERM may follow
// SIGUSR1, while the checkpoint is still being written.
void on_stop_signal(int /*signal*/) {
  if (!interrupts_caught) _exit(exit_interrupted);
  stop_signalled = interrupt_raised = true;
}

// Launchers such as timeout and mpirun deliver one interrupt twice in quick succession, so only a
// repeat after a second or more means that the user will not wait.
void on_interrupt(int signal) {
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const std::int64_t now_ms = clock.tv_sec * 1000 + clock.tv_nsec / 1'000'000;
  std::int64_t first_ms = 0;
  const bool is_first = first_interrupt_ms.compare_exchange_strong(first_ms, now_ms);
  if (!is_first && now_ms - first_ms >= 1000) _exit(exit_interrupted);
  on_stop_signal(signal);
}

void handle_stop_signals() {
  interrupts_caught = interrupt_raised = stop_signalled = false;
  first_interrupt_ms = 0;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU}) {
    const bool is_interrupt = signal == SIGINT || signal == SIGTERM;
    struct sigaction earlier {};
    sigaction(signal, nullptr, &earlier);
    // A program may have its own use for one of the warnings.
    if (is_interrupt ? earlier.sa_handler == SIG_IGN : earlier.sa_handler != SIG_DFL) continue;
    struct sigaction action {};
    action.sa_handler = is_interrupt ? on_interrupt : on_stop_signal;
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
}

// glibc reserves 64 MB of addresses for each thread's allocations. Under ulimit -v, this keeps
// those reserves to an eighth of the limit.
void limit_malloc_arenas() {
#ifdef M_ARENA_MAX
  const std::size_t arenas = 1 + address_space_left() / 8 / (std::size_t{64} << 20);
  if (arenas < std::size_t{8} * usable_cores()) mallopt(M_ARENA_MAX, static_cast<int>(arenas));
#endif
}

}  // namespace

void prepare_process() {
  // The next file opened would take a closed stream's descriptor, and get what is written there.
  if (fcntl(STDOUT_FILENO, F_GETFD) < 0) throw RunError("standard output is closed");
  for (const int stream : {STDIN_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDWR);
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  handle_stop_signals();
  if (has_address_space_limit()) limit_malloc_arenas();
}

std::atomic<bool>& catch_interrupts() {
  interrupts_caught = true;
  return interrupt_raised;
}

bool stop_was_signalled() { return stop_signalled; }

std::string_view out_of_memory_message() {
  return has_address_space_limit()
             ? "out of memory: the process has reached its limit on address space (ulimit -v or "
               "-d); raise that, or lower memory_limit_mb or threads"
             : "out of memory: the system refused an allocation";
}

}  // namespace weft::detail
