#include "cli/supervision/supervisor.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <new>
#include <system_error>
#include <utility>

#include "cli/process.hpp"
#include "cli/program.hpp"
#include "job/run_file.hpp"

namespace weft::detail {
namespace {

std::atomic<Supervisor*> active_supervisor = nullptr;

constexpr std::chrono::milliseconds sampling_period(100);

constexpr std::string_view ran_early =
    " The event ran early, on a state that true order may never reach.";
constexpr std::string_view ran_in_bet =
    " The event may have run early, since the run was betting on a lookahead.";
constexpr std::string_view ran_in_true_order =
    " The event ran in true order, so speculation is not the cause.";
constexpr std::string_view how_to_avoid_speculation =
    " To run it without speculation, use --set engine=conditional-event, or have the model call "
    "Builder::never_speculate for the object.";

std::string_view order_of(const RunningHandler& handler) {
  if (handler.is_only_in_bet) return ran_in_bet;
  return handler.is_initialize ? "" : handler.is_early ? ran_early : ran_in_true_order;
}

double seconds_in(std::chrono::steady_clock::duration duration) {
  return std::chrono::duration<double>(duration).count();
}

void await_post(sem_t& semaphore, std::chrono::nanoseconds longest) {
  timespec until{};
  clock_gettime(CLOCK_MONOTONIC, &until);
  const auto nanoseconds = until.tv_nsec + longest.count();
  until.tv_sec += nanoseconds / std::nano::den;
  until.tv_nsec = nanoseconds % std::nano::den;
  sem_clockwait(&semaphore, CLOCK_MONOTONIC, &until);
}

}  // namespace

Supervisor::Supervisor(Charge charge)
    : charge_(std::move(charge)), is_terminal_(isatty(STDERR_FILENO) != 0) {
  status_.outputs = charge_.outputs;
  start_watching_threads();
  sem_init(&wake_, 0, 0);
  try {
    watchdog_ = std::thread([this] { watch(); });
  } catch (const std::system_error&) {
    // A process that may have no second thread can still run sequentially, and report a crash.
    lookup_ = Lookup::answered;
  }
  active_supervisor = this;
  signals_.emplace(on_signal);
  earlier_terminate_ = std::set_terminate(on_terminate);
}

Supervisor::~Supervisor() {
  is_dismissed_ = true;
  sem_post(&wake_);
  if (watchdog_.joinable()) watchdog_.join();
  std::set_terminate(earlier_terminate_);
  signals_.reset();
  active_supervisor = nullptr;
  sem_destroy(&wake_);
}

// Crashes

void Supervisor::on_signal(const siginfo_t& info) {
  if (Supervisor* supervisor = active_supervisor) supervisor->handle_crash(info);
}

// An allocation has failed where no exception may pass, such as in a destructor.
void Supervisor::on_terminate() {
  Supervisor& supervisor = *active_supervisor;
  try {
    if (std::current_exception()) throw;
  } catch (const std::bad_alloc&) {
    supervisor.ending_.lock();
    supervisor.conclude(FixedText() << out_of_memory_message());
    _exit(exit_failed);
  } catch (...) {
    supervisor.earlier_terminate_();
  }
  supervisor.earlier_terminate_();
}

void Supervisor::handle_crash(const siginfo_t& info) {
  if (ending_.is_held_by_this_thread()) return;
  if (status_.output_lock.is_held_by_this_thread()) status_.output_lock.unlock();
  ending_.lock();

  const std::optional<RunningHandler> handler = own_handler();
  FixedText message;
  if (handler) message << describe(*handler, look_up_name(handler->object)).view() << ": ";
  const std::string_view signal = fatal_signal_name(info.si_signo);
  if (info.si_code <= 0 && info.si_pid != getpid()) {
    message << "another process sent " << signal.substr(0, signal.find(' ')) << ".";
  } else if (handler) {
    message << "crashed with " << signal << "." << order_of(*handler);
    if (handler->is_early) restart(message, handler->object);
  } else {
    message << "crashed with " << signal << ", outside any handler.";
    if (is_between_events() && charge_.job != nullptr && charge_.restarter != nullptr &&
        charge_.job->settings().engine == "time-warp" && !status_.is_ending) {
      message << " An event that ran early may have damaged the memory or a state.";
      restart(message, std::nullopt);
    }
  }
  conclude(message);
}

// The watchdog

void Supervisor::watch() {
  StallDetector detector;
  Clock::time_point sampled_at = Clock::now();
  Clock::time_point saved_at = sampled_at;
  std::uint64_t checkpoints = 0;
  for (Clock::duration pause = std::chrono::milliseconds(5); !is_dismissed_;) {
    await_post(wake_, pause);
    try {
      if (lookup_ == Lookup::asked) {
        object_name_ << charge_.job->blueprint().describe(object_to_name_);
        lookup_ = Lookup::answered;
      }
      pause = check_memory();
      const Clock::time_point now = Clock::now();
      if (charge_.job == nullptr || now - sampled_at < sampling_period) continue;

      if (std::exchange(checkpoints, status_.checkpoints_saved) != status_.checkpoints_saved) {
        saved_at = now;
      }
      StallDetector::Circumstances circumstances{
          .is_signalled = stop_was_signalled(),
          .is_out_of_time =
              seconds_in(now - charge_.record.start) >= charge_.job->config().max_wall_seconds,
          .will_save = !charge_.job->settings().checkpoint.file.empty()};
      if (charge_.restarter != nullptr) circumstances.restart_cost = seconds_in(now - saved_at);
      // Time for which the process was suspended, or held by a debugger, does not count.
      const Clock::duration elapsed =
          std::min<Clock::duration>(now - std::exchange(sampled_at, now), 3 * sampling_period);
      const auto stall = detector.observe(seconds_in(elapsed), sample_handlers(), circumstances);
      if (stall) handle_stall(*stall);
    } catch (...) {
      continue;  // memory is short, which the run reports, or the model could not name an object
    }
  }
}

Supervisor::Clock::duration Supervisor::check_memory() {
  // The system also counts page tables and buffers, and it takes a moment to write the lines.
  const std::size_t ceiling = charge_.fatal_bytes - charge_.fatal_bytes / 25;
  const std::size_t used = private_bytes();
  if (used >= ceiling && ending_.try_lock()) {
    conclude(FixedText() << "out of memory: the process holds " << (used >> 20)
                         << " MB, and the system would kill it at " << (charge_.fatal_bytes >> 20)
                         << " MB, the limit of its control group or of the machine. Give it more, "
                            "or lower memory_limit_mb, which does not cover the objects' states.");
    _exit(exit_failed);
  }
  constexpr std::size_t fastest_growth_per_millisecond = std::size_t{4} << 20;
  const std::size_t milliseconds =
      (ceiling - std::min(ceiling, used)) / fastest_growth_per_millisecond;
  return std::chrono::milliseconds(
      std::clamp<std::size_t>(milliseconds, 4, sampling_period.count()));
}

void Supervisor::handle_stall(const StallDetector::Stall& stall) {
  using Stall = StallDetector::Stall;
  const RunningHandler& handler = stall.handler;
  const auto seconds = static_cast<std::int64_t>(stall.seconds);
  FixedText message = describe(handler, charge_.job->blueprint().describe(handler.object));
  if (stall.kind == Stall::Kind::stuck_handler) {
    message << ": the handler has not returned for " << seconds << " s, and may be stuck."
            << order_of(handler);
  } else {
    message << ": the clock stands still. For " << seconds
            << " s the run has been in a loop of zero-delay events, which is now "
            << handler.key.depth << " deep.";
  }
  if (stall.action == Stall::Action::warn) return say("warning", message);
  if (!ending_.try_lock()) return;

  if (stall.action == Stall::Action::restart) {
    restart(message, handler.object);
    conclude(message);
    _exit(exit_failed);
  }
  message << " The run cannot reach a cut, so it ends with no result and no new checkpoint.";
  if (stall.kind == Stall::Kind::stuck_handler && handler.is_early) {
    message << how_to_avoid_speculation;
  }
  conclude(message);
  _exit(exit_interrupted);
}

// Ending and restarting

void Supervisor::restart(FixedText& message, std::optional<ObjectId> culprit) {
  if (charge_.restarter == nullptr) {
    if (charge_.obstacle.empty()) return;
    message << " The run cannot restart, because " << charge_.obstacle << "."
            << how_to_avoid_speculation;
    return;
  }
  // A thread that is writing lines to a slow reader must finish, or their count would be wrong.
  while (!stop_was_signalled() && !status_.output_lock.try_lock_for(100)) continue;
  if (stop_was_signalled()) {
    conclude(message << " The run had been told to stop, so it ends with no new checkpoint.");
    _exit(exit_interrupted);
  }

  RestartRecord record = charge_.record;
  record.blame(culprit);
  record.has_saved = record.has_saved || status_.checkpoints_saved != 0;
  say("warning", FixedText(message)
                     << " The run goes on from "
                     << (record.has_saved || charge_.is_resumed ? "its last checkpoint"
                                                                : "the start")
                     << (record.is_sequential ? ", on the sequential engine."
                                              : ", and no longer speculates on this object."));
  for (const auto& [key, output] : status_.outputs) {
    if (output.file != nullptr) output.file->remove_if_unused();
  }
  charge_.restarter->restart(record, status_.outputs);
  message << " The run could not be restarted." << how_to_avoid_speculation;
}

void Supervisor::conclude(const FixedText& message) {
  SignalSafeLock& lock = status_.output_lock;
  if (lock.is_held_by_this_thread() || lock.try_lock_for(1000)) {
    for (const auto& [key, output] : status_.outputs) {
      if (output.file == nullptr) continue;
      output.file->salvage();
      output.file->remove_if_unused();
    }
  }
  say(charge_.program, message);
}

void Supervisor::say(std::string_view prefix, const FixedText& message) const {
  FixedText line;
  line << (is_terminal_ ? "\r\x1B[K" : "") << prefix << ": " << message.view() << "\n";
  for (std::string_view left = line.view(); !left.empty();) {
    const ssize_t count = write(STDERR_FILENO, left.data(), left.size());
    if (count < 0 && errno != EINTR) return;
    left.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
}

FixedText Supervisor::describe(const RunningHandler& handler, std::string_view object) const {
  constexpr std::size_t longest_name = 400;
  FixedText text;
  if (object.empty()) text << "object " << handler.object;
  text << object.substr(0, longest_name);
  if (handler.is_initialize) return text << ", in initialize";
  text << ", at time " << handler.key.time << ", on an event ";
  if (handler.type != nullptr) {
    text << "of type " << std::string_view(handler.type->name).substr(0, longest_name) << " ";
  }
  return text << "from object " << handler.key.sender;
}

std::string_view Supervisor::look_up_name(ObjectId object) {
  if (charge_.job == nullptr || lookup_ != Lookup::none) return {};
  object_to_name_ = object;
  lookup_ = Lookup::asked;
  sem_post(&wake_);
  for (int waited_ms = 0; waited_ms < 3000; ++waited_ms) {
    if (lookup_ == Lookup::answered) return object_name_.view();
    poll(nullptr, 0, 1);
  }
  return {};
}

}  // namespace weft::detail
