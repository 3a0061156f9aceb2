#pragma once

#include <string>

#include <fmt/format.h>

namespace weft::models {

// A user's name as one cell of a line whose cells are parted by spaces. If it holds a space, a
// quote, a backslash or anything unprintable, it goes in double quotes with the escapes of C.
inline std::string log_name(const std::string& name) {
  const std::string quoted = fmt::format("{:?}", name);
  const bool is_plain = quoted.size() == name.size() + 2 && name.find(' ') == std::string::npos;
  return is_plain ? name : quoted;
}

}  // namespace weft::models
