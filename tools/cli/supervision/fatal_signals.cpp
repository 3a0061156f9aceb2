#include "cli/supervision/fatal_signals.hpp"

#include <atomic>

namespace weft::detail {
namespace {

struct FatalSignal {
  int number;
  std::string_view name;
  bool recurs;  // returning from the handler runs the faulty instruction again
  struct sigaction earlier = {};
};

FatalSignal fatal_signals[] = {
    {SIGSEGV, "SIGSEGV (a bad address, or a full stack)", true},
    {SIGBUS, "SIGBUS (a bad address)", true},
    {SIGFPE, "SIGFPE (an arithmetic fault, such as division by zero)", true},
    {SIGILL, "SIGILL (an illegal instruction)", true},
    {SIGABRT, "SIGABRT (a failed assertion, or a call of abort)", false},
    {SIGTRAP, "SIGTRAP (a trap)", false},
    {SIGSYS, "SIGSYS (a bad system call)", false},
};

std::atomic<FatalSignals::Report> fatal_signal_report = nullptr;

// A fault is left to happen again, so that the core file has its address and its own stack.
void on_fatal_signal(int number, siginfo_t* info, void* /*context*/) {
  fatal_signal_report.load()(*info);
  for (const FatalSignal& signal : fatal_signals) {
    sigaction(signal.number, &signal.earlier, nullptr);
    if (signal.number == number && !(signal.recurs && info->si_code > 0)) raise(number);
  }
}

}  // namespace

FatalSignals::FatalSignals(Report report) {
  fatal_signal_report = report;
  struct sigaction action {};
  action.sa_sigaction = on_fatal_signal;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigemptyset(&action.sa_mask);
  for (const FatalSignal& signal : fatal_signals) sigaddset(&action.sa_mask, signal.number);
  for (FatalSignal& signal : fatal_signals) sigaction(signal.number, &action, &signal.earlier);
}

FatalSignals::~FatalSignals() {
  for (const FatalSignal& signal : fatal_signals)
    sigaction(signal.number, &signal.earlier, nullptr);
}

std::string_view fatal_signal_name(int signal) {
  for (const FatalSignal& known : fatal_signals) {
    if (known.number == signal) return known.name;
  }
  return "a signal";
}

}  // namespace weft::detail
