#include "cli/process.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <ctime>

#include <weft/types.hpp>

#include "cli/program.hpp"

namespace weft::detail {
namespace {

std::atomic<bool> interrupts_caught = false;
std::atomic<bool> interrupt_raised = false;
std::atomic<std::int64_t> first_interrupt_ms = 0;

// Launchers such as timeout and mpirun deliver one interrupt twice, which is not impatience.
void on_interrupt(int /*signal*/) {
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const std::int64_t now_ms = clock.tv_sec * 1000 + clock.tv_nsec / 1'000'000;
  std::int64_t first_ms = 0;
  const bool is_first = first_interrupt_ms.compare_exchange_strong(first_ms, now_ms);
  if (!interrupts_caught || (!is_first && now_ms - first_ms >= 1000)) _exit(exit_interrupted);
  interrupt_raised = true;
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

  interrupts_caught = interrupt_raised = false;
  first_interrupt_ms = 0;
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

const std::atomic<bool>& catch_interrupts() {
  interrupts_caught = true;
  return interrupt_raised;
}

}  // namespace weft::detail
