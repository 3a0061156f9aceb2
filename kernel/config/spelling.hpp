#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace weft::detail {

// The candidate that `word` most likely misspells, or empty if none is near.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

// "; did you mean NEAREST?", or empty.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

// "a, b or c", with `last` before the last word.
std::string list_words(const std::vector<std::string>& words, std::string_view last);

}  // namespace weft::detail
