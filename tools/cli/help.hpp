#pragma once

#include <string>
#include <string_view>

#include "cli/command.hpp"

namespace weft::detail {

// Such as "run CONFIG [--set KEY=VALUE]... [--json]".
std::string usage_of(const Command& command);

std::string program_help(const Program& program);
std::string command_help(const Program& program, const Command& command);

// A setting or a parameter in a listing: its key and the first line of its help, then what it
// takes, then the rest of its help.
std::string help_entry(std::string_view key, std::string_view help, std::string_view takes);

}  // namespace weft::detail
