#pragma once

#include <functional>
#include <string>
#include <vector>

#include <weft/builder.hpp>

#include "runtime/run.hpp"

namespace weft::test {

using Build = std::function<void(Builder&)>;

// All that a run through the kernel alone shows.
struct KernelRun {
  detail::Outcome outcome;
  std::vector<std::string> lines;
  std::vector<std::string> warnings;
  std::string error;  // of a RunError

  double statistic(const std::string& name) const { return outcome.statistics[name]; }
  // The part that must not depend on the engine or the layout, as text that a failure can show.
  std::string answer() const;
};

// `hooks.line`, if set, is called as well.
KernelRun run_kernel(const Build& build, const detail::Settings& settings,
                     detail::RunHooks hooks = {});
// On the seeded scheduler.
KernelRun run_seeded(const Build& build, const detail::Settings& settings, std::uint64_t seed);
// With the same seed, end time and resolution, on the sequential engine.
KernelRun run_reference(const Build& build, const detail::Settings& settings);

struct InterruptedRun {
  bool stopped_early = false;
  std::string answer;
  std::string sequential_answer;  // up to the time at which the run stopped
};

// Asks the run to stop once it has printed more than `lines` lines.
InterruptedRun run_interrupted(const Build& build, detail::Settings settings, std::size_t lines,
                               std::optional<std::uint64_t> schedule_seed);

}  // namespace weft::test
