#pragma once

#include <semaphore.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <optional>
#include <string>
#include <thread>

#include "base/machine.hpp"
#include "cli/supervision/fatal_signals.hpp"
#include "cli/supervision/fixed_text.hpp"
#include "cli/supervision/restart.hpp"
#include "cli/supervision/stall_detector.hpp"
#include "job/job.hpp"

namespace weft::detail {

// Deals with the failures that no exception reports: a crash, a stuck handler, a clock that stands
// still, and memory so short that the system is about to kill the process. It says what happened,
// and then restarts the run or ends the process, as docs/failures.md describes.
//
// It has a handler for the fatal signals and a watchdog thread, so there is one at a time. On the
// way from a crash it makes only calls that are safe in a signal handler.
class Supervisor {
 public:
  struct Charge {
    std::string program;       // its name, for messages
    const Job* job = nullptr;  // null while the model is being built
    // Null if the run cannot be restarted, and then `obstacle` may say why: "it has several ranks".
    const Restarter* restarter = nullptr;
    std::string obstacle = {};
    RestartRecord record = {};        // as this image of the process got it
    bool is_resumed = false;          // from a checkpoint
    RunStatus::Outputs outputs = {};  // as the image before left them
    std::size_t fatal_bytes = fatal_memory_bytes();
  };

  explicit Supervisor(Charge charge);
  Supervisor(const Supervisor&) = delete;
  ~Supervisor();

  // For Launch::status.
  RunStatus& status() { return status_; }

 private:
  using Clock = std::chrono::steady_clock;

  static void on_signal(const siginfo_t& info);
  static void on_terminate();
  void handle_crash(const siginfo_t& info);

  void watch();
  // Returns how long it can safely be left until the next check.
  Clock::duration check_memory();
  void handle_stall(const StallDetector::Stall& stall);

  // Returns only if the run cannot be restarted, having added the reason to `message`.
  void restart(FixedText& message, std::optional<ObjectId> culprit);
  // Writes the committed lines that are still buffered, and then `message`, as the last words.
  void conclude(const FixedText& message);
  void say(std::string_view prefix, const FixedText& message) const;
  FixedText describe(const RunningHandler& handler, std::string_view object) const;
  std::string_view look_up_name(ObjectId object);

  const Charge charge_;
  const bool is_terminal_;
  RunStatus status_;
  SignalSafeLock ending_;  // held by the one thread that ends or restarts the process

  // A model's function names an object, which a signal handler must not call. So it asks the
  // watchdog thread, and goes without if no answer comes.
  enum class Lookup { none, asked, answered };
  std::atomic<Lookup> lookup_ = Lookup::none;
  ObjectId object_to_name_ = 0;
  FixedText object_name_;

  sem_t wake_ = {};
  std::atomic<bool> is_dismissed_ = false;
  std::terminate_handler earlier_terminate_ = nullptr;
  std::optional<FatalSignals> signals_;
  std::thread watchdog_;
};

}  // namespace weft::detail
