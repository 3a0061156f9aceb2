#include <optional>

#include "base/output_file.hpp"
#include "cli/analysis_report.hpp"
#include "cli/command.hpp"
#include "cli/load.hpp"
#include "cli/overwriting.hpp"
#include "cli/supervision/supervisor.hpp"
#include "cli/trial.hpp"
#include "cli/watching.hpp"
#include "config/json_text.hpp"

namespace weft::detail {
namespace {

constexpr std::uint64_t events_analyzed_without_end = 50'000'000;

int analyze_config(const Invocation& invocation) {
  const LoadedJob loaded = load_job(invocation);
  const Job& job = loaded.job;
  std::optional<Supervisor> supervisor(std::in_place,
                                       Supervisor::Charge{invocation.program.name, &job});
  const Blueprint& blueprint = job.blueprint();
  const Reach reach = reach_of(invocation, job.settings(), events_analyzed_without_end);
  std::optional<OutputFile> dot;
  if (const auto path = invocation.value("dot")) {
    refuse_overwriting_inputs(job, "dot", *path);
    dot.emplace(*path);
  }
  write_warnings(job);

  // The question is about a parallel run, whatever engine the config names.
  Settings parallel = job.settings();
  parallel.engine = "time-warp";
  const Layout layout = lay_out(blueprint, parallel);
  const Analysis analysis = analyze_model(blueprint, parallel, layout.placement, reach);
  supervisor.reset();  // its thread and its signal handlers must not reach the trial's process

  SpeedupForecast forecast;
  if (!is_too_short_for_threads(analysis, forecast.costs)) {
    forecast.round_trip = measure_round_trip();
    forecast.costs.round_trip = forecast.round_trip.value_or(forecast.costs.round_trip);
    if (forecast.round_trip && !invocation.has("no-trial")) {
      forecast.trial = try_two_threads(job, analysis.extent);
      // Another process may have taken a core meanwhile.
      if (!measure_round_trip()) forecast.trial.reset();
    }
  }
  forecast.prediction =
      predict_speedup(blueprint, parallel, analysis, forecast.costs, forecast.trial);
  const Json::Value report = analysis_json(analysis, forecast, job, layout);

  if (dot) {
    dot->append(report["traffic_dot"].asString());
    dot->close();
  }
  write_output(
      invocation.has("json")
          ? format_json(report, {"format", "stop_reason", "final_time", "events_committed",
                                 "critical_path", "average_parallelism", "predicted_speedup"})
          : fmt::format("{}: {}\n{}", job.config().model_name,
                        extent_text(analysis.extent, blueprint.size()), analysis_text(report)));
  return *reach.interrupt ? exit_interrupted : exit_code_of(analysis.extent);
}

}  // namespace

Command analyze_command() {
  return {"analyze",
          "CONFIG",
          "Predict how much faster a model can go in parallel, and say what would help",
          {set_flag(),
           {"json", "", "Print the findings as JSON"},
           {"dot", "FILE", "Write the traffic graph, for Graphviz"},
           {"no-trial", "", "Predict from the sequential run alone, with no trial on two threads"},
           events_flag(events_analyzed_without_end)},
          analyze_config};
}

}  // namespace weft::detail
