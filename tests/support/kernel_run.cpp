#include "support/kernel_run.hpp"

namespace weft::test {

std::string KernelRun::answer() const {
  detail::Hasher text;
  for (const std::string& line : lines) write_field(text, line);
  return fmt::format("stop {} at {}, digest {:x}, {} events, {} lines with hash {:x}, error '{}'",
                     static_cast<int>(outcome.stop_reason), outcome.final_time, outcome.digest,
                     statistic("events_committed"), lines.size(), text.value(), error);
}

KernelRun run_kernel(const Build& build, const detail::Settings& settings, detail::RunHooks hooks) {
  KernelRun run;
  hooks.line = [&run, also = hooks.line](std::string_view line) {
    run.lines.emplace_back(line);
    if (also) also(line);
  };
  hooks.warning = [&run](std::string_view warning) { run.warnings.emplace_back(warning); };
  try {
    detail::Blueprint blueprint(settings.seed, {}, settings.time_resolution);
    Builder builder(blueprint);
    build(builder);
    blueprint.seal();
    run.outcome = detail::run(blueprint, settings, hooks);
  } catch (const RunError& error) {
    run.error = error.what();
  }
  return run;
}

KernelRun run_seeded(const Build& build, const detail::Settings& settings, std::uint64_t seed) {
  detail::RunHooks hooks;
  hooks.schedule_seed = seed;
  return run_kernel(build, settings, hooks);
}

KernelRun run_reference(const Build& build, const detail::Settings& settings) {
  detail::Settings sequential;
  sequential.engine = "sequential";
  sequential.seed = settings.seed;
  sequential.time_resolution = settings.time_resolution;
  sequential.end_time = settings.end_time;
  return run_kernel(build, sequential);
}

InterruptedRun run_interrupted(const Build& build, detail::Settings settings, std::size_t lines,
                               std::optional<std::uint64_t> schedule_seed) {
  std::atomic<bool> interrupt = false;
  detail::RunHooks hooks;
  hooks.interrupt = &interrupt;
  hooks.line = [&](std::string_view) { interrupt = interrupt || lines-- == 0; };
  hooks.schedule_seed = schedule_seed;
  KernelRun run = run_kernel(build, settings, hooks);

  const bool stopped_early = run.outcome.stop_reason == detail::StopReason::interrupted;
  if (stopped_early) {
    settings.end_time = run.outcome.end_time;
    run.outcome.stop_reason = detail::StopReason::end_time;
  }
  return {stopped_early, run.answer(), run_reference(build, settings).answer()};
}

}  // namespace weft::test
