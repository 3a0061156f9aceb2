#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <map>
#include <string>

#include "base/signal_safe_lock.hpp"

namespace weft::detail {

class RunFile;

// What a signal handler or a watchdog thread needs, to end or restart a run that is under way.
struct RunStatus {
  struct Output {
    // How many of its bytes have left the process, counted from time 0 and across restarts.
    std::uint64_t bytes_written = 0;
    RunFile* file = nullptr;  // while it is open
  };
  using Outputs = std::map<std::string, Output>;  // by RunFile's key

  // Whoever holds it can be sure that no output is being opened, buffered or written.
  SignalSafeLock output_lock;
  Outputs outputs;  // guarded by the lock
  std::atomic<std::uint64_t> checkpoints_saved = 0;
  std::atomic<bool> is_ending = false;  // no event will run any more
};

// The circumstances in which a job is run, beyond its config.
struct Launch {
  // Takes the place of RunHooks::interrupt. The job raises it itself at `max_wall_seconds`.
  std::atomic<bool>* interrupt = nullptr;
  // `max_wall_seconds` counts from here.
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  // The job keeps it up to date, if there is one.
  RunStatus* status = nullptr;
  // How often this run has been restarted after a crash.
  std::uint32_t restarts = 0;
};

}  // namespace weft::detail
