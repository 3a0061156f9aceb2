#include <limits>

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

  const CheckExtent extent = check_model(
      job.blueprint(), job.settings(), reach, ClockWait::yes,
      invocation.has("all") ? std::numeric_limits<double>::infinity() : usual_check_budget);
  write_output(
      fmt::format("{}: no difference in {}\n",
                  extent.stop == Extent::Stop::interrupted ? "check unfinished" : "check passed",
                  extent_text(extent, job.blueprint().size())));
  if (extent.events_repeated < extent.events) {
    write_output(fmt::format(
        "Some states are large, so {} of these events ({:.3g}%) were rolled back and repeated; "
        "--all repeats every one.\n",
        extent.events_repeated,
        100 * static_cast<double>(extent.events_repeated) / static_cast<double>(extent.events)));
  }
  return exit_code_of(extent);
}

}  // namespace

Command check_command() {
  return {"check",
          "CONFIG",
          "Look for mistakes that would change a model's answer in parallel",
          {set_flag(),
           events_flag(events_checked_without_end),
           {"all", "", "Repeat every event, however large the states are"}},
          check_config};
}

}  // namespace weft::detail
