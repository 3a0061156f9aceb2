// The ways in which files write one id.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace weft::models::epidemic {

// The value of 7, 007, 7.0 or 7e+00.
std::optional<std::uint64_t> whole_number(std::string_view text);

// The value of a finite number such as -1, 2e-3 or 0.5, or of 0,5 with a decimal comma.
std::optional<double> real_number(std::string_view text);

// Whether the text has only the characters of numbers, dates and times.
bool is_figure(std::string_view text);

// One spelling for ids that differ only in letter case (of Latin-1), in how an accent is stored,
// in full-width letters, in the kind and number of spaces, in invisible characters, in the shape
// of an apostrophe, in a final full stop, or in how a number is written.
std::string canonical(std::string_view id);

}  // namespace weft::models::epidemic
