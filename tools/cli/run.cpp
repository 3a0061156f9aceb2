#include <sys/stat.h>

#include <optional>
#include <utility>

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/load.hpp"
#include "cli/process.hpp"
#include "cli/supervision/supervisor.hpp"
#include "transport/ranks/launcher.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {
namespace {

LoadedJob load_run(const Invocation& invocation, const std::optional<Handover>& handover) {
  const Supervisor supervisor({invocation.program.name});
  if (!handover) return load_job(invocation);
  const std::string& file = invocation.operand;
  Document document = Document::from_text(file, handover->config, Document::folder_of(file));
  apply_overrides(invocation, document);
  return load_job(invocation.program, std::move(document));
}

// Changes if one of the model's input files is rewritten.
std::uint64_t stamp_of_inputs(const Job& job) {
  Hasher hasher;
  for (const auto& [key, path] : job.input_files()) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) continue;
    for (const auto part : {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec}) {
      hasher.put(part);
    }
  }
  return hasher.value();
}

// Why the run cannot be restarted after a crash, or empty if it can.
std::string obstacle_to_restart(const Program& program, const Job& job,
                                const std::string& resume_file) {
  static bool has_run = false;
  if (std::exchange(has_run, true)) return "the program would repeat its earlier runs";
  if (program.group->size() > 1) return "it has several ranks";
  if (!job.blueprint().never_speculated().empty()) {
    return "the model has objects whose events must not run twice";
  }
  std::map<std::string, std::string> inputs = job.input_files();
  inputs["--resume"] = resume_file;
  for (const auto& [key, path] : inputs) {
    struct stat status {};
    if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
      return fmt::format("{} is a pipe or a device, which cannot be read again", key);
    }
  }
  return {};
}

int run_config(const Invocation& invocation) {
  const Program& program = invocation.program;
  const std::optional<Handover> handover = take_handover();
  RestartRecord record = handover ? handover->record : RestartRecord{};
  if (const std::string warning = unjoined_tasks_warning(); !handover && !warning.empty()) {
    write_note("warning: " + warning);
  }

  LoadedJob loaded = load_run(invocation, handover);
  Job& job = loaded.job;
  const std::uint64_t stamp = stamp_of_inputs(job);
  if (std::exchange(record.inputs_stamp, stamp) != stamp && handover) {
    throw RunError("the run cannot go on, because an input file has changed since it started");
  }
  job.restrict_speculation({record.waiting_objects.data(), record.waiting_count},
                           record.is_sequential);
  const std::string resume_file =
      record.has_saved ? job.settings().checkpoint.file : invocation.value("resume").value_or("");

  const std::string obstacle = obstacle_to_restart(program, job, resume_file);
  const Restarter restarter(job.config().document->text());
  Supervisor supervisor({program.name, &job, obstacle.empty() ? &restarter : nullptr, obstacle,
                         record, !resume_file.empty(),
                         handover ? handover->outputs : RunStatus::Outputs()});

  const Console console{invocation.has("json") ? Console::Style::json : Console::Style::summary};
  RunHooks hooks;
  hooks.group = program.group;
  const Json::Value result =
      job.run_and_write(console, hooks, resume_file,
                        {&catch_interrupts(), record.start, &supervisor.status(), record.restarts});
  return result["stop_reason"] == "interrupted" ? exit_interrupted : exit_done;
}

}  // namespace

Command run_command() {
  return {"run",
          "CONFIG",
          "Run the model that a config names",
          {set_flag(),
           {"json", "", "Print only the result object on standard output"},
           {"resume", "FILE", "Continue from a checkpoint of the same model, seed and parameters"}},
          run_config};
}

}  // namespace weft::detail
