#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>

#include "core/watched_threads.hpp"

namespace weft::detail {

// Judges, from samples of the running handlers, whether a run is stuck or only slow. It reads no
// clock and does nothing itself.
//
// A handler is stuck if it has run for long, and for far longer than any that has returned. The
// clock stands still if the earliest handlers stay at one time while their chains of zero-delay
// events grow deeper. Many events at one time, which must come to an end, are neither.
class StallDetector {
 public:
  struct Circumstances {
    bool is_signalled = false;    // a signal has asked the run to stop
    bool is_out_of_time = false;  // max_wall_seconds has passed
    bool will_save = false;       // a stop at a cut would leave a checkpoint
    // The seconds of work that a restart would lose; empty if there can be none.
    std::optional<double> restart_cost = {};
  };

  struct Stall {
    enum class Kind { stuck_handler, still_clock };
    enum class Action { warn, restart, exit };

    Kind kind;
    Action action;
    RunningHandler handler;
    double seconds;
  };

  // Takes the handlers that are running `elapsed` seconds after the last call. It warns of a stall
  // only once.
  std::optional<Stall> observe(double elapsed, std::span<const HandlerSample> samples,
                               const Circumstances& circumstances);

 private:
  struct Track {
    RunningHandler handler;
    double seconds = 0;
    bool warned = false;
    bool is_idle = false;  // its thread has run nothing since the last sample
  };

  void follow_handlers(double elapsed, std::span<const HandlerSample> samples);
  bool follow_clock(double elapsed);
  bool must_exit(double seconds, double patience, const Circumstances& circumstances) const;

  std::map<const void*, Track> handlers_;  // by thread
  double longest_returned_ = 0;
  Track instant_;                 // the deepest handler seen at the earliest time
  std::uint32_t deepenings_ = 0;  // how often that has been replaced by a deeper one
  double seconds_signalled_ = 0;
};

}  // namespace weft::detail
