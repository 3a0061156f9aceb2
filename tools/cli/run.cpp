#include "cli/command.hpp"
#include "cli/load.hpp"
#include "cli/process.hpp"

namespace weft::detail {
namespace {

int run_config(const Invocation& invocation) {
  const LoadedJob loaded = load_job(invocation);
  const Console console{invocation.has("json") ? Console::Style::json : Console::Style::summary};
  RunHooks hooks;
  hooks.interrupt = &catch_interrupts();
  hooks.group = invocation.program.group;
  const std::string checkpoint = invocation.value("resume").value_or("");
  const Json::Value result = loaded.job.run_and_write(console, hooks, checkpoint);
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
