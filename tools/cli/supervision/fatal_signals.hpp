#pragma once

#include <csignal>
#include <string_view>

namespace weft::detail {

// While it lives, a signal that reports a fault, such as SIGSEGV or SIGABRT, first calls `report`
// on the thread that it hit, and on that thread's stack for signals. If that returns, the signal
// takes its earlier course, which is to end the process with a core file, or to call the handler
// that a sanitizer or MPI had set. There is one at a time.
class FatalSignals {
 public:
  using Report = void (*)(const siginfo_t& info);

  explicit FatalSignals(Report report);
  FatalSignals(const FatalSignals&) = delete;
  ~FatalSignals();
};

// "SIGSEGV (a bad address, or a full stack)". Safe in a signal handler.
std::string_view fatal_signal_name(int signal);

}  // namespace weft::detail
