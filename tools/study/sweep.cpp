#include <algorithm>
#include <charconv>
#include <filesystem>
#include <optional>

#include <fmt/format.h>

#include "base/machine.hpp"
#include "cli/command.hpp"
#include "cli/load.hpp"
#include "config/json_text.hpp"
#include "study/estimate.hpp"
#include "study/pages/measurement_page.hpp"
#include "study/pages/sweep_page.hpp"
#include "study/sweep_tables.hpp"

namespace weft::detail {
namespace {

constexpr std::size_t most_lines_printed = 24;

struct SweepFile {
  const char* name;
  std::string (*text)(const Summary&);
};

constexpr SweepFile sweep_files[] = {{"runs.csv", runs_csv},          {"runs.json", runs_json},
                                     {"report.html", sweep_page},     {"rate.svg", rate_picture},
                                     {"means.csv", means_csv},        {"bands.csv", bands_csv},
                                     {"measure.svg", measure_picture}};

void refuse_overwriting_study(const Study& study, const std::string& folder) {
  for (const SweepFile& file : sweep_files) {
    for (const std::string& input : {study.file, study.base.file()}) {
      std::error_code error;
      if (!std::filesystem::equivalent(folder + "/" + file.name, input, error)) continue;
      throw InputError(fmt::format("--out {}: would overwrite {}; choose another", folder, input));
    }
  }
}

// --set changes the base, so the study's own values would silently replace it.
void refuse_setting_varied_keys(const Invocation& invocation, const Study& study) {
  for (const std::string& assignment : invocation.values("set")) {
    for (const Factor& factor : study.factors) {
      const std::size_t end = factor.key.size();
      if (!assignment.starts_with(factor.key) || assignment.find_first_of("=.[", end) != end) {
        continue;
      }
      throw InputError(fmt::format("--set {}: the study varies {}; change {} at {}",
                                   excerpt(assignment), excerpt(factor.key),
                                   factor.kind == Factor::Kind::seed ? "its seeds" : "its list",
                                   factor.origins[0]));
    }
  }
}

// Runs that share the machine slow each other, so by default only a study of results does that.
std::size_t count_jobs(const Invocation& invocation, const Study& study) {
  constexpr std::size_t most_jobs = 4096;
  const std::optional<std::string> text = invocation.value("jobs");
  if (!text) return study.measures.empty() ? 1 : usable_cores();
  std::size_t jobs = 0;
  const char* const end = text->data() + text->size();
  if (std::from_chars(text->data(), end, jobs).ptr != end || jobs < 1 || jobs > most_jobs) {
    throw InputError(
        fmt::format("--jobs {}: must be a whole number from 1 to {}", excerpt(*text), most_jobs));
  }
  if (jobs > 1 && study.measures.empty()) {
    write_note("warning: this study is about speed, and runs that go side by side slow each other");
  }
  return jobs;
}

void write_sweep_files(const Summary& summary, const std::string& folder) {
  for (const SweepFile& file : sweep_files) {
    const std::string path = folder + "/" + file.name;
    const std::string text = file.text(summary);
    if (text.empty()) {
      std::filesystem::remove(path);  // it would be an earlier sweep's
      continue;
    }
    OutputFile out(path);
    out.append(text);
    out.close();
  }
}

std::vector<std::string> speed_lines(const Summary& summary) {
  std::vector<std::string> lines;
  for (const Contest& contest : summary.contests()) {
    lines.push_back(contest.workload + (contest.workload.empty() ? "" : ": ") +
                    summary.verdict(contest));
  }
  for (const auto& [workload, name, samples] : summary.intervals()) {
    lines.push_back(fmt::format("{}{}{} = {:.6g} ± {:.3g} (95% confidence, {} seeds)", workload,
                                workload.empty() ? "" : ": ", excerpt(name), samples.mean(),
                                margin_of(samples), samples.count()));
  }
  return lines;
}

std::string finding_text(const Summary& summary) {
  std::vector<std::string> lines =
      summary.study().measures.empty() ? speed_lines(summary) : summary.measurement().lines();
  if (lines.size() > most_lines_printed) {
    lines.resize(most_lines_printed);
    lines.back() = "and more; see the report";
  }
  std::string text = summary.headline() + "\n";
  for (const std::string& line : lines) text += "  " + line + "\n";
  return text;
}

int exit_code_of_sweep(const Summary& summary) {
  const std::vector<SweepRun>& runs = summary.runs();
  const auto count = [&](const char* status) {
    return std::count_if(runs.begin(), runs.end(),
                         [&](const SweepRun& run) { return run.status == status; });
  };
  if (count("failed") + count("timeout") != 0) {
    write_note(fmt::format("of {} runs, {} failed and {} passed the time limit", runs.size(),
                           count("failed"), count("timeout")));
  }
  if (!summary.mismatches().empty()) {
    throw RunError(fmt::format("DIGESTS DIFFER in {} of {} runs: {}. The check command finds why",
                               summary.mismatches().size(), runs.size(), summary.mismatches()[0]));
  }
  summary.measurement().refuse_unknown_keys();
  return count("failed") != 0 || count("ok") == 0 ? exit_failed : exit_done;
}

int run_sweep(const Invocation& invocation) {
  Study study = read_study(invocation.operand);
  refuse_setting_varied_keys(invocation, study);
  apply_overrides(invocation, study.base);
  const std::string folder = invocation.values("out").at(0);
  refuse_overwriting_study(study, folder);
  const std::size_t jobs = count_jobs(invocation, study);

  std::optional<SweepRunner> runner;
  try {
    runner.emplace(invocation.program, study, folder, jobs);
  } catch (const Interrupted&) {
    write_note("interrupted before the first run");
    return exit_interrupted;
  }
  const bool is_complete = runner->run_all();
  const std::vector<SweepRun> runs = runner->runs();
  const Summary summary(study, runs, folder);
  write_sweep_files(summary, folder);
  if (!is_complete) {
    write_note(fmt::format("interrupted after {} runs; the same command resumes", runs.size()));
    return exit_interrupted;
  }
  write_output(finding_text(summary) +
               fmt::format("See {}\n", (std::filesystem::path(folder) / "report.html").string()));
  return exit_code_of_sweep(summary);
}

}  // namespace

Command sweep_command() {
  return {"sweep",
          "STUDY",
          "Run every combination of a study's values, and write tables and a report",
          {{"out", "DIR", "The folder for the output; a sweep left there is resumed", false, true},
           {"jobs", "N", "Runs at once; default: the cores if the study has measure, else 1"},
           set_flag()},
          run_sweep};
}

}  // namespace weft::detail
