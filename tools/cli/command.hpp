#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/program.hpp"

namespace weft::detail {

struct Flag {
  std::string name;   // without the dashes
  std::string value;  // as --help calls it; empty for a switch
  std::string help;
  bool repeats = false;
  bool required = false;
};

// A command line that has been checked against its command.
struct Invocation {
  const Program& program;
  std::string operand = {};  // empty if it was optional and left out
  std::map<std::string, std::vector<std::string>> flags = {};

  bool has(const std::string& flag) const { return flags.contains(flag); }
  std::vector<std::string> values(const std::string& flag) const;
  std::optional<std::string> value(const std::string& flag) const;
};

struct Command {
  std::string name;
  std::string operand;  // "CONFIG", "[NAME]" if it is optional, or empty
  std::string summary;
  std::vector<Flag> flags;
  // Returns the exit code. An InputError exits with 2, and any other exception with 1.
  int (*run)(const Invocation&);
};

// Each is in the file of its name, and has a line in commands().
Command run_command();
Command check_command();
Command analyze_command();
Command sweep_command();
Command tune_command();
Command models_command();
Command schema_command();
Command convert_command();

const std::vector<Command>& commands();

// Writes to standard output at once. Throws RunError if that fails.
void write_output(std::string_view text);
// Writes a line to standard error.
void write_note(std::string_view line);

}  // namespace weft::detail
