#include "cli/command.hpp"
#include "cli/load.hpp"
#include "cli/supervision/supervisor.hpp"
#include "cli/watching.hpp"
#include "inspect/checker.hpp"

namespace weft::detail {
namespace {

constexpr std::uint64_t events_checked_without_end = 5'000'000;

int check_config(const Invocation& invocation) {
  const LoadedJob loaded = load_job(invocation);
  const Job& job = loaded.job;
  const Supervisor supervisor({invocation.program.name, &job});
  const Reach reach = reach_of(invocation, job.settings(), events_checked_without_end);
  write_warnings(job);
  write_note(
      fmt::format("checking {}; Ctrl-C stops and says how far it got", job.config().model_name));

  const Extent extent = check_model(job.blueprint(), job.settings(), reach);
  write_output(
      fmt::format("{}: no difference in {}\n",
                  extent.stop == Extent::Stop::interrupted ? "check unfinished" : "check passed",
                  extent_text(extent, job.blueprint().size())));
  return exit_code_of(extent);
}

}  // namespace

Command check_command() {
  return {"check",
          "CONFIG",
          "Look for mistakes that would change a model's answer in parallel",
          {set_flag(), events_flag(events_checked_without_end)},
          check_config};
}

}  // namespace weft::detail
