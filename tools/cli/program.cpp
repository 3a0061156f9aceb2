#include "cli/program.hpp"

#include <algorithm>
#include <new>
#include <optional>

#include <fmt/format.h>
#include <weft/cli.hpp>

#include "cli/arguments.hpp"
#include "cli/command.hpp"
#include "cli/help.hpp"
#include "cli/process.hpp"
#include "config/spelling.hpp"
#include "transport/ranks/mpi_network.hpp"
#include "transport/ranks/process_group.hpp"

namespace weft::detail {
namespace {

const Command& find_command(const Program& program, const std::string& name) {
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (command.name == name) return command;
    names.push_back(command.name);
  }
  std::string hint = did_you_mean(name, names);
  if (name.ends_with(".json"))
    hint = fmt::format("; did you mean `{} run {}`?", program.name, name);
  if (hint.empty()) hint = "; the commands are " + list_words(names, "and");
  throw InputError(fmt::format("{}: {} is not a command{}", program.name, name, hint));
}

int dispatch(const Program& program, std::vector<std::string> words) {
  if (words.empty()) throw InputError(program_help(program));
  const auto show = [&](std::string_view text) {
    if (program.group->leads()) write_output(text);
  };
  const std::string first = words[0];
  words.erase(words.begin());
  if (first == "--version") {
    show(program.name == "weft" ? "weft " WEFT_VERSION "\n"
                                : program.name + " (weft " WEFT_VERSION ")\n");
    return exit_done;
  }
  if (first == "--help" || first == "-h" || first == "help") {
    show(words.empty() ? program_help(program)
                       : command_help(program, find_command(program, words[0])));
    return exit_done;
  }
  const Command& command = find_command(program, first);
  if (program.group->size() > 1 && command.name != "run") {
    throw InputError(fmt::format("{}: only `run` can use several ranks; start `{}` without mpirun",
                                 program.name, command.name));
  }
  const Invocation invocation = parse_arguments(program, command, words);
  if (!invocation.has("help")) return command.run(invocation);
  show(command_help(program, command));
  return exit_done;
}

}  // namespace

// The leader reports an error before the ranks part, when a launcher may start to kill them.
int run_program(const Program& program, int argc, const char* const* argv) {
  std::optional<ProcessGroup> group;
  const auto report = [&](std::string_view message) {
    if (!group || group->leads()) write_note(message);
  };
  try {
    prepare_process();
    Program launched = program;
    launched.group = &group.emplace(join_mpi_ranks());
    int code = exit_done;
    group->together([&] { code = dispatch(launched, {argv + std::min(argc, 1), argv + argc}); });
    return code;
  } catch (const InputError& error) {
    report(error.what());
    return exit_bad_input;
  } catch (const std::bad_alloc&) {
    report(fmt::format("{}: {}", program.name, out_of_memory_message()));
  } catch (const std::exception& error) {
    report(fmt::format("{}: {}", program.name, error.what()));
  } catch (...) {
    report(program.name + ": the model threw something that is not a std::exception");
  }
  return exit_failed;
}

int run_model_cli(std::string_view name, std::unique_ptr<Model> (*make)(), int argc,
                  const char* const* argv) {
  const std::string model(name);
  return run_program({model, model, {{model, "", make}}}, argc, argv);
}

}  // namespace weft::detail
