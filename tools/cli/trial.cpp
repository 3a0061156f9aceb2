#include "cli/trial.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <vector>

#include "base/stopwatch.hpp"
#include "study/child_process.hpp"

namespace weft::detail {
namespace {

constexpr double trial_run_seconds = 1;  // for each run
constexpr double trial_limit_seconds = 6;

Json::Value run_briefly(const Job& job, const Settings& settings) {
  std::atomic<bool> is_over = false;
  std::optional<Stopwatch> running;  // from the first sign of life, which leaves out the set-up
  RunHooks hooks;
  hooks.line = [](std::string_view) {};
  hooks.interrupt = &is_over;
  hooks.progress = [&](const Progress&) {
    if (!running) running.emplace();
    if (running->seconds() > trial_run_seconds) is_over = true;
  };
  return job.run(settings, hooks);
}

Json::Value compare_runs(const Job& job, const Extent& extent) {
  Settings alone;
  alone.engine = "sequential";
  alone.end_time = extent.stop == Extent::Stop::event_limit
                       ? std::nextafter(extent.final_time, never)
                       : job.settings().end_time;
  alone.seed = job.settings().seed;
  alone.time_resolution = job.settings().time_resolution;
  alone.memory_limit_bytes = job.settings().memory_limit_bytes;
  alone.time_warp.never_speculated = job.settings().time_warp.never_speculated;

  // Short runs are noisy, so they are repeated.
  std::vector<double> ratios;
  const Stopwatch trying;
  do {
    const Json::Value first = run_briefly(job, alone);
    if (first["stop_reason"] == "interrupted") alone.end_time = first["final_time"].asDouble();
    Settings adapting = alone;
    adapting.engine = Settings().engine;
    adapting.adapt = true;
    adapting.threads = adapting.partitions = 2;
    const Json::Value second = run_briefly(job, adapting)["statistics"];
    const double ratio = second["events_per_second"].asDouble() /
                         first["statistics"]["events_per_second"].asDouble();
    if (!std::isfinite(ratio) || ratio <= 0) return Json::objectValue;
    // No run is faster than the threads that it used allow, so any more is noise.
    ratios.push_back(std::clamp(ratio, 1.0, std::max(second["mean_threads"].asDouble(), 1.0)));
  } while (ratios.size() < 5 && trying.seconds() < 0.75 * trial_run_seconds);

  std::ranges::sort(ratios);
  Json::Value answer;
  answer["speedup"] = (ratios[(ratios.size() - 1) / 2] + ratios[ratios.size() / 2]) / 2;
  answer["time"] = std::min(alone.end_time, extent.final_time);
  return answer;
}

}  // namespace

std::optional<Trial> try_two_threads(const Job& job, const Extent& extent) {
  try {
    const ChildEnd end =
        call_in_child([&] { return compare_runs(job, extent); }, {trial_limit_seconds});
    if (!end.answer.isMember("speedup")) return std::nullopt;
    return Trial{end.answer["speedup"].asDouble(), end.answer["time"].asDouble()};
  } catch (const Interrupted&) {
    return std::nullopt;
  } catch (const RunError&) {
    return std::nullopt;  // no process could be started
  }
}

}  // namespace weft::detail
