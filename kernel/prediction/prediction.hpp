#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "inspect/analysis.hpp"
#include "prediction/kernel_costs.hpp"

namespace weft::detail {

// What a real default run on two threads achieved, from the start of the model up to `time`.
struct Trial {
  double speedup;
  Time time;
};

// One change to the model or its config, and the speed-up to expect after it.
struct Remedy {
  enum class Change { declare_lookahead, cheapen_state, split_object, run_longer };

  Change change;
  double speedup = 1;
  Time lookahead = 0;           // to declare
  std::string state_type = {};  // to make cheaper to save
  ObjectId object = 0;          // to split
  double share = 0;             // of the time, which that object takes
};

// How much faster than the sequential engine a default run would be, given a core for each thread.
struct Prediction {
  static constexpr std::uint32_t most_threads = 1024;

  // By threads: 2, 4, 8 and so on. It never falls, since a run may leave threads unused.
  std::map<std::uint32_t, double> speedup;
  double replayed_speedup = 1;   // on two threads, before the trial has corrected it
  std::uint32_t threads = 2;     // for which the remedy is chosen
  std::optional<Remedy> remedy;  // the one that gains most, if any gains a tenth
  bool is_too_short = false;     // for a run to try more threads than one
};

// Whether the run is over before it would try a second thread.
bool is_too_short_for_threads(const Analysis& analysis, const KernelCosts& costs);

// Replays the analysis's record on simulated processors. If there is a trial, all figures are
// scaled by its ratio to the replay of the same part of the run. The remedy is for
// `settings.threads`, rounded down to a power of two. It reads no clock.
Prediction predict_speedup(const Blueprint& blueprint, const Settings& settings,
                           const Analysis& analysis, const KernelCosts& costs,
                           const std::optional<Trial>& trial = {});

}  // namespace weft::detail
