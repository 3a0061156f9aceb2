#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace weft::detail {

// A sum of integers and doubles with no rounding, so the order of its terms cannot matter.
//
// It is one fixed-point number wide enough for every double (a superaccumulator), which grows to
// hold larger products. Integers are kept in a single word for as long as they fit.
class ExactSum {
 public:
  void add(std::int64_t term);
  void add(std::uint64_t term);
  void add(double term);
  void add(const ExactSum& other);
  // Adds a * b, exactly unless the product underflows.
  void add_product(double a, double b);
  void add_product(ExactSum a, double b);

  // The nearest double, ties to even. Infinite and NaN terms count as they do in IEEE addition.
  double rounded() const { return scaled_down(0); }
  // rounded() / divisor, even where the sum alone is too large for a double.
  double divided_by(double divisor) const;
  // The sum, if every term was an integer and it lies between INT64_MIN and UINT64_MAX.
  std::optional<__int128_t> whole() const;

  void fields(auto& visit) {
    visit("word", word_);
    visit("digits", digits_);
    visit("uncarried", uncarried_);
    visit("not_finite", not_finite_);
    visit("only_integers", only_integers_);
  }

 private:
  // The double nearest to the sum / 2^shift.
  double scaled_down(unsigned shift) const;
  // These add term * 2^shift, and a * b * 2^shift.
  void add_scaled(double term, unsigned shift);
  void add_scaled_product(double a, double b, unsigned shift);
  void deposit(std::uint64_t magnitude, bool negative, unsigned position);
  void deposit_integer(std::int64_t term);
  void carry();
  // Leaves the absolute value in digits_ with every carry made, and says if the sum was negative.
  bool take_sign();

  std::int64_t word_ = 0;
  // Base 2^32, from 2^-1088 up; empty until needed. The spare bits of a digit put off its carries.
  std::vector<std::int64_t> digits_;
  std::uint32_t uncarried_ = 0;  // deposits since the last carry
  double not_finite_ = 0;        // the sum of the infinite and NaN terms
  bool only_integers_ = true;
};

}  // namespace weft::detail
