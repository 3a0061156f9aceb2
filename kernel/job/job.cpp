#include "job/job.hpp"

#include <chrono>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "checkpoint/identity.hpp"
#include "checkpoint/restore.hpp"
#include "checkpoint/save.hpp"
#include "config/parameter_section.hpp"
#include "job/memory_needs.hpp"
#include "job/rank_defaults.hpp"
#include "modelling/call_model.hpp"
#include "modelling/result_tree.hpp"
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

void require_resumable(const CheckpointReader& checkpoint, const Identity& identity,
                       const Config& config) {
  const CheckpointHeader& header = checkpoint.header();
  const std::string reason = mismatch(header.identity, identity, config.document->root()["model"]);
  if (!reason.empty()) checkpoint.refuse(reason);
  if (config.settings.end_time < header.time) {
    checkpoint.refuse(fmt::format("was saved at time {}, so end_time cannot be {}", header.time,
                                  config.settings.end_time));
  }
}

std::string out_of_time_warning(const std::string& checkpoint_file) {
  return "max_wall_seconds has passed, so the run stopped; " +
         (checkpoint_file.empty() ? "set checkpoint.file to be able to resume it"
                                  : "--resume " + checkpoint_file + " continues it");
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

Json::Value Job::run(const Settings& settings, RunHooks hooks) const {
  ResultTree tree;
  const auto results_for = [&](const Outcome& outcome) {
    const bool rests = outcome.stop_reason == StopReason::drained && settings.end_time < never;
    return Results(tree, outcome.end_time, rests ? settings.end_time : outcome.end_time);
  };
  hooks.finalize = [&, callers = hooks.finalize](ObjectId id, const SimulationObject& object,
                                                 const Outcome& outcome) {
    if (callers) callers(id, object, outcome);
    Results results = blueprint_->submodels().results_of(id, results_for(outcome));
    call_model("finalize", [&] { object.finalize(results); });
  };
  Outcome outcome = detail::run(*blueprint_, settings, hooks);
  if (hooks.group != nullptr) merge_results(tree, *hooks.group);
  if (hooks.group != nullptr && !hooks.group->leads()) return result_object(outcome, {}, {});
  Results results = results_for(outcome);
  blueprint_->submodels().summarize(results);
  call_model("summarize", [&] { model_->summarize(results); });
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

RunOutput Job::open_output(const Console& console, bool leads, const std::string& resume_file,
                           TextPosition start, const Launch& launch) const {
  if (!leads) {
    Config no_files;
    no_files.document = config_.document;
    no_files.time_split =
        config_.time_split || !config_.report_file.empty() || !config_.trace_file.empty();
    return {no_files, {}, {.warning = [](std::string_view) {}}};
  }
  std::map<std::string, std::string> inputs = input_files_;
  if (!resume_file.empty()) inputs["--resume"] = resume_file;
  return {config_, inputs, console, start, launch};
}

Json::Value Job::run_and_write(const Console& console, RunHooks hooks,
                               const std::string& resume_file, const Launch& launch) const {
  ProcessGroup alone;
  ProcessGroup& group = hooks.group != nullptr ? *hooks.group : alone;
  require_room_for_run(config_, *blueprint_, group.membership());
  const std::string& checkpoint_file = settings().checkpoint.file;
  Identity identity;
  if (group.size() > 1 || !checkpoint_file.empty() || !resume_file.empty()) {
    identity = identify(*blueprint_, parameters_, input_files_);
    require_same_on_all_ranks(config_, identity, group);
    if (!group.all_same(resume_file.empty() ? 0 : 1)) {
      throw InputError("--resume was given to some ranks only; give it to all or to none");
    }
  }
  std::optional<CheckpointReader> resumed;
  if (!resume_file.empty()) {
    require_resumable(resumed.emplace(resume_file), identity, config_);
    hooks.restore = [&](auto regions) { return resumed->restore(regions, group); };
  }

  RunOutput output = open_output(console, group.leads(), resume_file,
                                 resumed ? resumed->header().text : TextPosition{}, launch);
  if (!resumed && group.size() == 1) require_room_for_initial_events(settings(), *blueprint_);
  if (!checkpoint_file.empty()) {
    hooks.save = [&](const Cut& cut) {
      save_checkpoint(checkpoint_file, identity, output.sync_lines(), cut, group);
      if (launch.status != nullptr) ++launch.status->checkpoints_saved;
    };
  }
  if (launch.status != nullptr) {
    hooks.finalize = [&](const auto&...) { launch.status->is_ending = true; };
  }
  if (launch.restarts == 0) {
    for (const std::string& note : blueprint_->notes()) output.note(note);
    for (const std::string& warning : blueprint_->warnings()) output.warning(warning);
  }
  hooks.line = [&](std::string_view line) { output.line(line); };
  hooks.warning = [&](std::string_view warning) { output.warning(warning); };
  hooks.interrupt = launch.interrupt;
  bool is_out_of_time = false;
  hooks.progress = [&](const Progress& progress) {
    output.progress(progress);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - launch.start;
    if (launch.interrupt == nullptr || elapsed.count() < config_.max_wall_seconds) return;
    *launch.interrupt = is_out_of_time = true;
  };
  hooks.recording = output.recording();
  Json::Value result;
  try {
    result = run(settings(), std::move(hooks));
  } catch (const InputError&) {
    output.abandon(/*started=*/false);
    throw;
  } catch (...) {
    output.abandon(/*started=*/true);
    throw;
  }
  for (const std::string& note : blueprint_->notes()) result["notes"].append(note);
  if (launch.restarts != 0) result["statistics"]["restarts"] = launch.restarts;
  if (is_out_of_time && result["stop_reason"] == "interrupted") {
    output.warning(out_of_time_warning(checkpoint_file));
  }
  output.finish(result, *blueprint_);
  return result;
}

}  // namespace weft::detail
