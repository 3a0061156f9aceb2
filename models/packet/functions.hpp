// What an operator can compute.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string_view>

namespace weft::models::packet {

using Word = std::int64_t;
using Wide = __int128_t;  // holds any function of two values

// With more than two operands a function is applied from the left; with one it gives that one.
struct Function {
  std::string_view name;
  Wide (*exact)(Wide, Wide);

  Word operator()(Word a, Word b) const {
    const Wide result = exact(a, b);
    if (result < INT64_MIN || result > INT64_MAX) {
      throw std::overflow_error("the result does not fit in 64 bits");
    }
    return static_cast<Word>(result);
  }
};

inline Wide divisor(Wide value) {
  if (value == 0) throw std::domain_error("division by zero");
  return value;
}

inline constexpr Function known_functions[] = {
    {"copy", [](Wide a, Wide /*b*/) { return a; }},
    {"add", [](Wide a, Wide b) { return a + b; }},
    {"subtract", [](Wide a, Wide b) { return a - b; }},
    {"multiply", [](Wide a, Wide b) { return a * b; }},
    {"quotient", [](Wide a, Wide b) { return a / divisor(b); }},
    {"remainder", [](Wide a, Wide b) { return a % divisor(b); }},
    {"min", [](Wide a, Wide b) { return std::min(a, b); }},
    {"max", [](Wide a, Wide b) { return std::max(a, b); }},
};

}  // namespace weft::models::packet
