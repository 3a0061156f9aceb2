#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace weft::detail {

// Checks the words after a command's name, and throws InputError if they do not fit it. Every
// command takes the switch "help", which waives what is required.
Invocation parse_arguments(const Program& program, const Command& command,
                           const std::vector<std::string>& words);

}  // namespace weft::detail
