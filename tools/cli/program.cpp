#include "cli/program.hpp"

#include <algorithm>
#include <new>

#include <fmt/core.h>
#include <weft/cli.hpp>

#include "cli/arguments.hpp"
#include "cli/command.hpp"
#include "cli/help.hpp"
#include "cli/process.hpp"
#include "runtime/config/spelling.hpp"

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
  if (words.empty()) {
    write_note(program_help(program));
    return exit_bad_input;
  }
  const std::string first = words[0];
  words.erase(words.begin());
  if (first == "--version") {
    write_output(program.name == "weft" ? "weft " WEFT_VERSION "\n"
                                        : program.name + " (weft " WEFT_VERSION ")\n");
    return exit_done;
  }
  if (first == "--help" || first == "-h" || first == "help") {
    write_output(words.empty() ? program_help(program)
                               : command_help(program, find_command(program, words[0])));
    return exit_done;
  }
  const Command& command = find_command(program, first);
  const Invocation invocation = parse_arguments(program, command, words);
  if (!invocation.has("help")) return command.run(invocation);
  write_output(command_help(program, command));
  return exit_done;
}

}  // namespace

int run_program(const Program& program, int argc, const char* const* argv) {
  try {
    prepare_process();
    return dispatch(program, {argv + std::min(argc, 1), argv + argc});
  } catch (const InputError& error) {
    write_note(error.what());
    return exit_bad_input;
  } catch (const std::bad_alloc&) {
    write_note(program.name + ": out of memory");
  } catch (const std::exception& error) {
    write_note(fmt::format("{}: {}", program.name, error.what()));
  } catch (...) {
    write_note(program.name + ": the model threw something that is not a std::exception");
  }
  return exit_failed;
}

int run_model_cli(std::string_view name, std::unique_ptr<Model> (*make)(), int argc,
                  const char* const* argv) {
  const std::string model(name);
  return run_program({model, model, {{model, "", make}}}, argc, argv);
}

}  // namespace weft::detail
