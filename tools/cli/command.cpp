#include "cli/command.hpp"

#include <unistd.h>

#include <cstdio>

#include "base/output_file.hpp"

namespace weft::detail {

const std::vector<Command>& commands() {
  static const std::vector<Command> table = {
      run_command(),  check_command(),  analyze_command(), sweep_command(),
      tune_command(), models_command(), schema_command(),  convert_command(),
  };
  return table;
}

std::vector<std::string> Invocation::values(const std::string& flag) const {
  return has(flag) ? flags.at(flag) : std::vector<std::string>{};
}

std::optional<std::string> Invocation::value(const std::string& flag) const {
  if (!has(flag)) return std::nullopt;
  return flags.at(flag).back();
}

void write_output(std::string_view text) {
  OutputFile out(STDOUT_FILENO);
  out.append(text);
  out.flush();
}

void write_note(std::string_view line) { std::fputs((std::string(line) + '\n').c_str(), stderr); }

}  // namespace weft::detail
