#include "cli/arguments.hpp"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include <fmt/format.h>

#include "cli/examples.hpp"
#include "cli/help.hpp"
#include "config/spelling.hpp"

namespace weft::detail {
namespace {

[[noreturn]] void refuse_usage(const Program& program, const Command& command,
                               std::string_view reason) {
  throw InputError(
      fmt::format("{}: {}\nusage: {} {}", program.name, reason, program.name, usage_of(command)));
}

std::vector<boost::program_options::option> split_arguments(const Program& program,
                                                            const Command& command,
                                                            const std::vector<std::string>& words) {
  namespace po = boost::program_options;
  po::options_description known;
  std::vector<std::string> names = {"--help"};
  known.add_options()("help,h", "");
  for (const Flag& flag : command.flags) {
    known.add_options()(flag.name.c_str(), new po::untyped_value(flag.value.empty()), "");
    names.push_back("--" + flag.name);
  }
  // An abbreviation that works today would break with the next flag.
  const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(words).options(known).style(style).run().options;
  } catch (const po::unknown_option& error) {
    const std::string word = error.get_option_name();
    refuse_usage(
        program, command,
        fmt::format("{} has no option {}{}", command.name, word, did_you_mean(word, names)));
  } catch (const po::error& error) {
    refuse_usage(program, command, error.what());
  }
}

}  // namespace

Invocation parse_arguments(const Program& program, const Command& command,
                           const std::vector<std::string>& words) {
  Invocation invocation{program};
  std::vector<std::string> operands;
  for (const auto& option : split_arguments(program, command, words)) {
    auto& values = option.string_key.empty() ? operands : invocation.flags[option.string_key];
    values.push_back(option.value.empty() ? "" : option.value[0]);
  }
  if (invocation.has("help")) return invocation;

  const std::size_t most = command.operand.empty() ? 0 : 1;
  if (operands.size() > most) {
    const std::string& extra = operands[most];
    const bool is_setting = extra.find('=') != std::string::npos;
    refuse_usage(program, command,
                 fmt::format("{} is one argument too many{}", extra,
                             is_setting ? "; each setting needs its own --set" : ""));
  }
  if (!operands.empty()) {
    invocation.operand = or_installed_example(operands[0]);
  } else if (most == 1 && command.operand[0] != '[') {
    refuse_usage(program, command, fmt::format("{} needs {}", command.name, command.operand));
  }
  for (const Flag& flag : command.flags) {
    const std::size_t count = invocation.values(flag.name).size();
    if (count == 0 && flag.required) {
      refuse_usage(program, command, fmt::format("{} needs --{}", command.name, flag.name));
    }
    if (count > 1 && !flag.repeats && !flag.value.empty()) {
      refuse_usage(program, command, fmt::format("--{} is given more than once", flag.name));
    }
    if (!flag.value.empty() && invocation.value(flag.name) == "") {
      refuse_usage(program, command, fmt::format("--{} needs {}", flag.name, flag.value));
    }
  }
  return invocation;
}

}  // namespace weft::detail
