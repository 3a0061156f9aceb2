#include "job/job.hpp"

#include <chrono>
#include <utility>

#include <fmt/format.h>

#include "config/parameter_section.hpp"
#include "job/job_run.hpp"
#include "job/memory_needs.hpp"
#include "modelling/call_model.hpp"
#include "partitioning/partitioners.hpp"
#include "report/report.hpp"

namespace weft::detail {
namespace {

// Leaves the reports of all ranks in the leader's tree.
void merge_results(ResultTree& tree, ProcessGroup& group) {
  group.meet(std::exchange(tree, {}), [&](std::vector<ResultTree>& trees) {
    for (std::size_t i = 1; i < trees.size(); ++i) trees[0].merge(trees[i]);
    tree = std::move(trees[0]);
    return true;
  });
}

void warn_if_too_fine(const TimeGrid& grid, Time end_time, Builder& builder) {
  if (grid.resolution() == 0 || end_time == never || end_time <= grid.limit()) return;
  builder.warn(
      fmt::format("times past {:g} have too many digits to be rounded to a time_resolution of {}; "
                  "set a coarser one",
                  grid.limit(), grid.resolution()));
}

void finalize_into(ResultTree& tree, const Blueprint& blueprint, ObjectId id,
                   const SimulationObject& object, const Outcome& outcome, const RowSink& rows) {
  Results results =
      blueprint.submodels().results_of(id, Results(tree, outcome.end_time, outcome.horizon, &rows));
  call_model("finalize", [&] { object.finalize(results); });
}

}  // namespace

Job::Job(Config config, Model& model, const Membership& membership)
    : config_(std::move(config)),
      model_(&model),
      blueprint_(std::make_unique<Blueprint>(config_.settings.seed,
                                             arc_share(config_.settings, membership),
                                             config_.settings.time_resolution)) {
  const auto start = std::chrono::steady_clock::now();
  const auto section = ParameterSection::of_model(config_.document);
  Parameters parameters(section);
  Builder builder(*blueprint_);
  call_model("build", [&] { model.build(builder, parameters); });
  section->refuse_unread();
  warn_if_too_fine(blueprint_->grid(), config_.settings.end_time, builder);
  blueprint_->seal();
  parameters_ = section->as_used();
  section->list_files(input_files_);
  fit_defaults_to_memory(config_, *blueprint_, membership);
  build_seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void Job::restrict_speculation(std::span<const ObjectId> objects, bool sequential) {
  std::vector<ObjectId>& waiting = config_.settings.time_warp.never_speculated;
  waiting.insert(waiting.end(), objects.begin(), objects.end());
  if (sequential) config_.settings.engine = "sequential";
}

Json::Value Job::run(const Settings& settings, const RunHooks& hooks) const {
  return finish(*start(settings, hooks), settings, hooks);
}

std::unique_ptr<PausedRun> Job::start(const Settings& settings, const RunHooks& hooks) const {
  return start_run(*blueprint_, settings, hooks);
}

void Job::summarize(Reading& reading, const RowSink& rows) const {
  Results results(reading.results, reading.outcome.end_time, reading.outcome.horizon, &rows);
  blueprint_->submodels().summarize(results);
  call_model("summarize", [&] { model_->summarize(results); });
}

Job::Reading Job::read(PausedRun& run, ProcessGroup& group) const {
  Reading reading;
  reading.outcome = run.look(
      [&](const auto&... shown) { finalize_into(reading.results, *blueprint_, shown...); });
  merge_results(reading.results, group);
  if (group.leads()) summarize(reading, {});
  return reading;
}

Json::Value Job::finish(PausedRun& run, const Settings& settings, const RunHooks& hooks) const {
  Reading reading;
  Outcome& outcome = reading.outcome;
  ResultTree& tree = reading.results;
  outcome = run.finish([&](const auto&... shown) {
    if (hooks.finalize) hooks.finalize(shown...);
    finalize_into(tree, *blueprint_, shown...);
  });
  if (hooks.group != nullptr) merge_results(tree, *hooks.group);
  if (hooks.group != nullptr && !hooks.group->leads()) return result_object(outcome, {}, {});
  summarize(reading, [&](std::string_view table, const RowView& row) {
    if (hooks.row) hooks.row(TableRow::of(table, outcome.end_time, std::nullopt, row));
  });
  for (const std::string& warning : tree.warnings()) {
    if (hooks.warning) hooks.warning(warning);
  }
  outcome.statistics.add("setup_seconds", build_seconds_);

  Config used = config_;
  used.settings = settings;
  if (outcome.partitioner != "auto") used.settings.partitioner = outcome.partitioner;
  Json::Value config = settings_json(used);
  config["model"] = parameters_;
  return result_object(outcome, tree.to_json(), std::move(config));
}

Json::Value Job::run_and_write(const Console& console, RunHooks hooks,
                               const std::string& resume_file, const Launch& launch) const {
  return JobRun(*this, console, std::move(hooks), resume_file, launch).finish();
}

}  // namespace weft::detail
