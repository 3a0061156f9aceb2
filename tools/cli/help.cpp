#include "cli/help.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "config/options.hpp"

namespace weft::detail {
namespace {

std::string flag_with_value(const Flag& flag) {
  return fmt::format("--{}{}{}", flag.name, flag.value.empty() ? "" : " ", flag.value);
}

std::string settings_help(const Program& program) {
  std::string text = "\nSettings, in a config or by --set:\n";
  text += help_entry("model.name", "The model; the rest of this section holds its parameters",
                     fmt::format("required; see `{} models`", program.name));
  for (const Option& option : options()) {
    text +=
        help_entry(option.key, option.help,
                   fmt::format("{}; default: {}", option.rule.describe(), option.default_text()));
  }
  return text;
}

}  // namespace

std::string usage_of(const Command& command) {
  std::string usage = command.name + (command.operand.empty() ? "" : " ") + command.operand;
  for (const Flag& flag : command.flags) {
    usage += flag.required ? " " + flag_with_value(flag) : " [" + flag_with_value(flag) + "]";
    if (flag.repeats) usage += "...";
  }
  return usage;
}

std::string program_help(const Program& program) {
  std::string text = fmt::format("usage: {} COMMAND ...\n\nCommands:\n", program.name);
  for (const Command& command : commands()) {
    text += fmt::format("  {}\n      {}\n", usage_of(command), command.summary);
  }
  text += "  --help, COMMAND --help, --version\n";
  return text + settings_help(program) +
         "\nExit codes: 0 done; 1 the model, the run or a check failed; 2 bad usage or input; "
         "130 interrupted.\n";
}

std::string command_help(const Program& program, const Command& command) {
  std::string text =
      fmt::format("usage: {} {}\n\n{}.\n", program.name, usage_of(command), command.summary);
  if (!command.flags.empty()) text += "\nOptions:\n";
  for (const Flag& flag : command.flags) {
    text += fmt::format("  {:<20}{}\n", flag_with_value(flag) + "  ", flag.help);
  }
  const bool takes_settings = std::any_of(command.flags.begin(), command.flags.end(),
                                          [](const Flag& flag) { return flag.name == "set"; });
  return takes_settings ? text + settings_help(program) : text;
}

std::string help_entry(std::string_view key, std::string_view help, std::string_view takes) {
  const std::string_view first_line = help.substr(0, help.find('\n'));
  std::string text =
      fmt::format("  {}{}{}\n      {}", key, first_line.empty() ? "" : ": ", first_line, takes);
  for (const char letter : help.substr(first_line.size())) {
    text += letter;
    if (letter == '\n') text += "      ";
  }
  return text + '\n';
}

}  // namespace weft::detail
