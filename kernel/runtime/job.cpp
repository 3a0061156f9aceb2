#include "runtime/job.hpp"

#include <chrono>
#include <new>
#include <utility>

#include <fmt/core.h>

#include "runtime/config/parameter_section.hpp"
#include "runtime/report.hpp"
#include "runtime/result_tree.hpp"

namespace weft::detail {
namespace {

// Lets nothing but InputError and RunError out of the model's code.
template <class Call>
void call_model(std::string_view function, Call call) {
  try {
    call();
  } catch (const InputError&) {
    throw;
  } catch (const RunError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw RunError(fmt::format("the model's {} ran out of memory", function));
  } catch (const std::exception& error) {
    throw RunError(fmt::format("the model's {} failed: {}", function, error.what()));
  } catch (...) {
    throw RunError(
        fmt::format("the model's {} threw something that is not a std::exception", function));
  }
}

}  // namespace

Job::Job(Config config, Model& model)
    : config_(std::move(config)),
      model_(&model),
      blueprint_(std::make_unique<Blueprint>(config_.settings.seed)) {
  const auto start = std::chrono::steady_clock::now();
  const auto section = ParameterSection::of_model(config_.document);
  Parameters parameters(section);
  Builder builder(*blueprint_);
  call_model("build", [&] { model.build(builder, parameters); });
  section->refuse_unread();
  blueprint_->seal();
  parameters_ = section->as_used();
  section->list_files(input_files_);
  build_seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Json::Value Job::run(const Settings& settings, RunHooks hooks) const {
  ResultTree tree;
  hooks.finalize = [&](const SimulationObject& object, Time end_time) {
    Results results(tree, end_time);
    call_model("finalize", [&] { object.finalize(results); });
  };
  Outcome outcome = detail::run(*blueprint_, settings, hooks);
  Results results(tree, outcome.end_time);
  call_model("summarize", [&] { model_->summarize(results); });
  outcome.statistics.add("setup_seconds", build_seconds_);

  Config used = config_;
  used.settings = settings;
  if (outcome.partitioner != Partitioner::automatic)
    used.settings.partitioner = outcome.partitioner;
  Json::Value config = settings_json(used);
  config["model"] = parameters_;
  return result_object(outcome, tree.to_json(), std::move(config));
}

Json::Value Job::run_and_write(const Console& console, RunHooks hooks) const {
  RunOutput output(config_, input_files_, console);
  for (const std::string& warning : blueprint_->warnings()) output.warning(warning);
  hooks.line = [&](std::string_view line) { output.line(line); };
  hooks.progress = [&](const Progress& progress) { output.progress(progress); };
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
  output.finish(result, *blueprint_);
  return result;
}

}  // namespace weft::detail
