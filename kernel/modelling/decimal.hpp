#pragma once

#include <cmath>
#include <optional>

namespace weft::detail {

// The number digits / scale, where both are whole and the scale is a power of ten. A double holds
// each of them exactly, so their quotient is the double that the decimal would be read as.
struct Decimal {
  double digits = 0;
  double scale = 1;

  // The shortest decimal that reads as `number`, if one has at most 15 digits and 22 places.
  static std::optional<Decimal> of(double number) {
    double scale = 1;
    for (int places = 0; places <= 22 && std::abs(number) * scale < 1e15; ++places, scale *= 10) {
      const double digits = std::round(number * scale);
      if (digits / scale == number) return Decimal{digits, scale};
    }
    return std::nullopt;
  }

  // True of 0.25, and false of 0.1.
  bool is_exact_in_binary() const { return std::fma(digits / scale, scale, -digits) == 0; }
};

}  // namespace weft::detail
