#include <unistd.h>

#include <charconv>

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/load.hpp"
#include "cli/overwriting.hpp"
#include "config/json_text.hpp"
#include "config/options.hpp"
#include "report/page/chart.hpp"
#include "study/child_process.hpp"
#include "study/estimate.hpp"
#include "study/summary.hpp"
#include "study/tune/tuner.hpp"

namespace weft::detail {
namespace {

double budget_of(const Invocation& invocation) {
  const std::string text = invocation.value("budget").value_or("30");
  double seconds = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data(), end, seconds).ptr != end || !(seconds > 0 && seconds < never)) {
    throw InputError(
        fmt::format("--budget {}: must be a number of seconds above 0", excerpt(text)));
  }
  return seconds;
}

// Only what was given or changed, so that the rest keeps following the machine's defaults.
std::string tuned_config_text(const Job& job, const Changes& changes) {
  const Config config = with_changes(job.config(), changes);
  Json::Value root;
  root["model"] = job.parameters();
  for (const Option& option : options()) {
    const std::string key(option.key);
    if (!changes.contains(key) && find_dotted(config.document->root(), key) == nullptr) continue;
    Json::Value& section = option.section().empty() ? root : root[std::string(option.section())];
    section[std::string(option.name())] = option.load(config);
  }
  // Naming an engine, threads or a policy would turn off what the measured runs had on.
  if (!changes.empty() && config.settings.adapt && !config.settings.is_sequential())
    root["adapt"] = true;
  return format_json(root, {"model"});
}

std::string rate_with_margin(const Tally& rates) {
  return fmt::format("{} ± {}", short_number(rates.mean()), short_number(margin_of(rates)));
}

// The changes that fresh runs bear out. Appends the reason to `verdict`.
Changes confirmed_changes(Tuner& tuner, std::string& verdict) {
  Changes best = tuner.search();
  const std::string_view as_good = "The config as given, with its defaults, is as good as";
  if (best.empty()) {
    verdict = fmt::format("{} any of the {} tried.", as_good, tuner.settings_tried());
    return best;
  }
  const auto [given, tuned] = tuner.confirm(best);
  if (given.count() < 2 || tuned.count() < 2) {
    verdict =
        fmt::format("{} looked faster, but no time was left to confirm it: nothing is changed.",
                    describe_changes(best));
    return {};
  }
  const std::string evidence =
      fmt::format("{} against {} events/s, over {} fresh runs of each", rate_with_margin(tuned),
                  rate_with_margin(given), tuned.count());
  if (tuned.mean() > given.mean() && differ_beyond_noise(tuned, given)) {
    verdict = fmt::format("{} is {} the config as given: {}.", describe_changes(best),
                          lead_text(tuned.mean() / given.mean()), evidence);
    return best;
  }
  verdict = fmt::format("{} any of the {} tried. {} showed no gain beyond the noise: {}.", as_good,
                        tuner.settings_tried(), describe_changes(best), evidence);
  return {};
}

// Lines that say what the verdict does not cover; empty if it covers everything.
std::string caveats(const Tuner& tuner, const Job& job) {
  std::string text = coverage_caveat(tuner.horizon(), job.settings().end_time, tuner.events(),
                                     job.blueprint().size());
  if (tuner.ran_out()) text += "\nSome settings were not tried; raise --budget.";
  return text;
}

int run_tune(const Invocation& invocation) {
  const double budget = budget_of(invocation);
  const LoadedJob loaded = load_job(invocation);
  const std::optional<std::string> path = invocation.value("out");
  if (path) refuse_overwriting_inputs(loaded.job, "out", *path);
  OutputFile out = path ? OutputFile(*path) : OutputFile(STDOUT_FILENO);
  write_warnings(loaded.job);

  Tuner tuner(loaded.job, budget);
  std::string verdict;
  try {
    out.append(tuned_config_text(loaded.job, confirmed_changes(tuner, verdict)));
  } catch (const Interrupted&) {
    write_note("interrupted; no config was written");
    return exit_interrupted;
  }
  out.close();

  verdict += caveats(tuner, loaded.job);
  path ? write_output(fmt::format("{}\nWrote {}\n", verdict, *path)) : write_note(verdict);
  return exit_done;
}

}  // namespace

Command tune_command() {
  return {"tune",
          "CONFIG",
          "Search for the fastest engine and settings, and write a config with them",
          {set_flag(),
           {"budget", "SECONDS", "How long to search; 30 unless given"},
           {"out", "FILE", "Where the config goes, in place of standard output"}},
          run_tune};
}

}  // namespace weft::detail
