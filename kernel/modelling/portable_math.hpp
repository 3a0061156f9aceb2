// Logarithms and exponentials from IEEE arithmetic alone. Unlike libm's, they give the same bits
// on every machine. Each is within two units in the last place.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace weft::detail::portable {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

// ln 2 in two parts. The first has 32 bits, so its product with an exponent is exact.
inline constexpr double ln2_head = 0x1.62e42feep-1;
inline constexpr double ln2_tail = 0x1.a39ef35793c76p-33;

// For exponents from -1022 to 1023.
constexpr double power_of_two(int exponent) {
  return std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52);
}

// Coefficients come highest power first.
template <std::size_t size>
constexpr double polynomial(const std::array<double, size>& coefficients, double x) {
  double sum = 0;
  for (const double coefficient : coefficients) sum = sum * x + coefficient;
  return sum;
}

constexpr double log(double x) {
  if (x == 0) return -infinity;
  if (!(x > 0)) return std::numeric_limits<double>::quiet_NaN();
  if (x == infinity) return x;

  // Write x as (1 + f) * 2^exponent, with 1 + f between the square roots of 1/2 and 2.
  int exponent = -1023;
  if (x < std::numeric_limits<double>::min()) {
    x *= 0x1p54;
    exponent -= 54;
  }
  const auto bits = std::bit_cast<std::uint64_t>(x);
  exponent += static_cast<int>(bits >> 52);
  auto mantissa = std::bit_cast<double>((bits << 12 >> 12) | std::bit_cast<std::uint64_t>(1.0));
  if (mantissa > 1.4142135623730951) {
    mantissa /= 2;
    ++exponent;
  }
  const double f = mantissa - 1;

  // log(1 + f) = 2 atanh(s) = 2s + s * rest, and 2s = f - s * f keeps the leading term exact.
  constexpr std::array atanh_series{2.0 / 21, 2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13,
                                    2.0 / 11, 2.0 / 9,  2.0 / 7,  2.0 / 5,  2.0 / 3};
  const double s = f / (2 + f);
  const double rest = s * s * polynomial(atanh_series, s * s);
  return exponent * ln2_head + (f - (s * (f - rest) - exponent * ln2_tail));
}

// log(1 + x), accurate for small x. It is within four units in the last place.
constexpr double log1p(double x) {
  const double rounded = 1 + x;
  if (rounded == 1 || x == infinity) return x;
  return log(rounded) * (x / (rounded - 1));
}

constexpr double exp(double x) {
  if (x > 710) return infinity;
  if (!(x > -746)) return x < 0 ? 0 : x;  // NaN stays NaN

  // Write x as r + exponent * ln 2, with |r| at most half of ln 2.
  const int exponent = static_cast<int>(x * 1.4426950408889634 + (x < 0 ? -0.5 : 0.5));
  const double r = (x - exponent * ln2_head) - exponent * ln2_tail;

  constexpr std::array taylor_series{
      1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
      1.0 / 5040,       1.0 / 720,       1.0 / 120,      1.0 / 24,      1.0 / 6,      1.0 / 2};
  const double near_one = 1 + (r + r * r * polynomial(taylor_series, r));
  // Two factors, since 2^exponent itself may be out of range.
  return near_one * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2);
}

}  // namespace weft::detail::portable
