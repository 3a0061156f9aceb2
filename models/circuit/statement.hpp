#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace weft::models::circuit {

// One line of a .bench file: `[target =] keyword [table] [(arguments)]`.
struct Statement {
  std::string_view target;
  std::string_view keyword;
  std::string_view table;
  std::vector<std::string_view> arguments;

  // Takes a line apart, and returns what is wrong with it, or null. A line with only blanks or a
  // comment leaves `keyword` empty.
  const char* parse(std::string_view line);
};

// Keywords may be in either case.
std::string upper_case(std::string_view word);

}  // namespace weft::models::circuit
