#include "job/job_run.hpp"

#include <chrono>
#include <utility>

#include <fmt/format.h>

#include "checkpoint/identity.hpp"
#include "checkpoint/save.hpp"
#include "job/memory_needs.hpp"
#include "job/rank_defaults.hpp"
#include "report/report.hpp"

namespace weft::detail {
namespace {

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

void require_logged_objects(const Config& config, ObjectId objects) {
  const auto& logged = config.settings.event_log.objects;
  if (!logged || logged->empty() || logged->back() < objects) return;
  refuse_output(config, "output.events_of",
                fmt::format(" names object {}, but the model has {} objects, numbered from 0",
                            logged->back(), objects));
}

std::string out_of_time_warning(const std::string& checkpoint_file) {
  return "max_wall_seconds has passed, so the run stopped; " +
         (checkpoint_file.empty() ? "set checkpoint.file to be able to resume it"
                                  : "--resume " + checkpoint_file + " continues it");
}

}  // namespace

template <class Work>
void JobRun::guarded(Work work) {
  try {
    work();
  } catch (const InputError&) {
    abandon(/*started=*/has_advanced_);
    throw;
  } catch (...) {
    abandon(/*started=*/true);
    throw;
  }
}

JobRun::JobRun(const Job& job, const Console& console, RunHooks hooks,
               const std::string& resume_file, const Launch& launch)
    : job_(job),
      launch_(launch),
      hooks_(std::move(hooks)),
      group_(hooks_.group != nullptr ? *hooks_.group : alone_) {
  const Blueprint& blueprint = job.blueprint();
  require_room_for_run(job.config(), blueprint, group_.membership());
  require_logged_objects(job.config(), blueprint.size());
  identify_and_resume(resume_file);
  open_output(console, resume_file);
  if (!resumed_ && group_.size() == 1) require_room_for_initial_events(job.settings(), blueprint);
  if (launch.restarts == 0) {
    for (const std::string& note : blueprint.notes()) output_->note(note);
    for (const std::string& warning : blueprint.warnings()) output_->warning(warning);
    const SeriesSettings& series = job.settings().series;
    if (series.every < never && series.file.empty() && job.config().report_file.empty())
      output_->warning("series.every is set, but neither series.file nor output.report shows it");
  }
  connect_output();
  guarded([&] { run_ = job.start(job.settings(), hooks_); });
}

JobRun::~JobRun() {
  try {
    if (is_alive()) abandon(/*started=*/has_advanced_);
  } catch (...) {
    // The host's on_warning has thrown, and there is nobody to pass that on to.
  }
}

void JobRun::identify_and_resume(const std::string& resume_file) {
  if (group_.size() == 1 && job_.settings().checkpoint.file.empty() && resume_file.empty()) return;
  identity_ = identify(job_.blueprint(), job_.parameters(), job_.input_files());
  require_same_on_all_ranks(job_.config(), identity_, group_);
  if (!group_.all_same(resume_file.empty() ? 0 : 1)) {
    throw InputError("--resume was given to some ranks only; give it to all or to none");
  }
  if (resume_file.empty()) return;
  require_resumable(resumed_.emplace(resume_file), identity_, job_.config());
  hooks_.restore = [this](auto regions) { return resumed_->restore(regions, group_); };
  if (!job_.settings().series.file.empty())
    hooks_.sampled_until = resumed_->data_positions().series.time;
}

void JobRun::open_output(const Console& console, const std::string& resume_file) {
  const Config& config = job_.config();
  if (!group_.leads()) {
    Config no_files;
    no_files.document = config.document;
    no_files.time_split =
        config.time_split || !config.report_file.empty() || !config.trace_file.empty();
    output_.emplace(no_files, NamedPaths{}, Console{.warning = [](std::string_view) {}});
    return;
  }
  NamedPaths inputs = job_.input_files();
  RunOutput::Positions start;
  if (resumed_) {
    inputs["--resume"] = resume_file;
    start = {resumed_->header().text, resumed_->data_positions()};
  }
  output_.emplace(config, inputs, console, start, launch_);
}

void JobRun::connect_output() {
  hooks_.line = [this](std::string_view line) { output_->line(line); };
  hooks_.warning = [this](std::string_view warning) { output_->warning(warning); };
  hooks_.row = [this](const TableRow& row) { output_->row(row); };
  hooks_.logged_event = [this](std::string_view line) { output_->logged_event(line); };
  hooks_.sample = [this](PausedRun& run) { sample(run); };
  hooks_.recording = output_->recording();
  hooks_.interrupt = launch_.interrupt;
  hooks_.progress = [this](const Progress& progress) {
    output_->progress(progress);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - launch_.start;
    if (launch_.interrupt == nullptr || elapsed.count() < job_.config().max_wall_seconds) return;
    *launch_.interrupt = is_out_of_time_ = true;
  };
  if (!job_.settings().checkpoint.file.empty()) {
    hooks_.save = [this](const Cut& cut) {
      const auto [text, data] = output_->sync();
      save_checkpoint(job_.settings().checkpoint.file, identity_, text, cut, group_, data);
      if (launch_.status != nullptr) ++launch_.status->checkpoints_saved;
    };
  }
  if (launch_.status != nullptr) {
    hooks_.finalize = [this](const auto&...) { launch_.status->is_ending = true; };
  }
}

void JobRun::sample(PausedRun& run) {
  const Job::Reading reading = job_.read(run, group_);
  if (group_.leads()) output_->sample(run.time(), reading.results);
}

void JobRun::abandon(bool started) {
  run_.reset();
  output_->abandon(started);
}

void JobRun::advance_to(Time time) {
  guarded([&] {
    run_->advance_to(time);
    has_advanced_ = true;
    output_->flush();
  });
}

// A refusal has changed nothing, so the run can go on.
void JobRun::send(ObjectId to, Time time, const Event& event, Priority priority) {
  try {
    run_->send(to, time, event, priority);
  } catch (const InputError&) {
    throw;
  } catch (...) {
    abandon(/*started=*/true);
    throw;
  }
}

Json::Value JobRun::answer_so_far() {
  Json::Value answer;
  guarded([&] {
    Job::Reading reading = job_.read(*run_, group_);
    reading.outcome.digest = run_->digest();
    answer = answer_object(reading.outcome, reading.results.to_json());
  });
  return answer;
}

Json::Value JobRun::finish() {
  Json::Value result;
  guarded([&] { result = job_.finish(*run_, job_.settings(), hooks_); });
  run_.reset();
  for (const std::string& note : job_.blueprint().notes()) result["notes"].append(note);
  if (launch_.restarts != 0) result["statistics"]["restarts"] = launch_.restarts;
  if (is_out_of_time_ && result["stop_reason"] == "interrupted") {
    output_->warning(out_of_time_warning(job_.settings().checkpoint.file));
  }
  output_->finish(result, job_.blueprint());
  return result;
}

}  // namespace weft::detail
