#include "modelling/exact_sum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace weft::detail {

namespace {

constexpr unsigned digit_bits = 32;
constexpr std::int64_t digit_mask = 0xffffffff;
constexpr unsigned units_digit = 34;  // has weight 1
constexpr unsigned units_bit = units_digit * digit_bits;
constexpr unsigned digit_count = units_digit + 35;  // room for 2^64 of the largest double
constexpr unsigned shift_step = 512;  // brings a number that has just overflowed to mid-range
constexpr std::uint32_t deposits_per_carry = 1U << 16;

bool nonzero_digit(std::int64_t digit) { return digit != 0; }

}  // namespace

void ExactSum::add(std::int64_t term) {
  std::int64_t sum = 0;
  if (__builtin_add_overflow(word_, term, &sum)) {
    deposit_integer(term);
  } else {
    word_ = sum;
  }
}

void ExactSum::add(std::uint64_t term) {
  if (term <= INT64_MAX) {
    add(static_cast<std::int64_t>(term));
  } else {
    deposit(term, false, units_bit);
  }
}

void ExactSum::add(double term) { add_scaled(term, 0); }

void ExactSum::add_scaled(double term, unsigned shift) {
  only_integers_ = false;
  if (!std::isfinite(term)) {
    not_finite_ += term;
    return;
  }
  const auto bits = std::bit_cast<std::uint64_t>(term);
  const auto exponent = static_cast<unsigned>(bits >> 52) & 0x7ff;
  const std::uint64_t hidden_bit = exponent == 0 ? 0 : std::uint64_t{1} << 52;
  deposit((bits << 12 >> 12) | hidden_bit, term < 0,
          units_bit + shift + std::max(exponent, 1U) - 1075);
}

void ExactSum::add(const ExactSum& other) {
  add(other.word_);
  not_finite_ += other.not_finite_;
  only_integers_ = only_integers_ && other.only_integers_;
  if (other.digits_.empty()) return;
  digits_.resize(std::max(digits_.size(), other.digits_.size()));
  for (std::size_t i = 0; i < other.digits_.size(); ++i) digits_[i] += other.digits_[i];
  carry();
}

void ExactSum::add_product(double a, double b) { add_scaled_product(a, b, 0); }

// IEEE 754 fixes the result of fma, which here is the product's rounding error. If a product
// overflows, neither factor is below 1, so scaling one down loses no bits.
void ExactSum::add_scaled_product(double a, double b, unsigned shift) {
  for (; std::isinf(a * b) && std::isfinite(a) && std::isfinite(b); shift += shift_step) {
    a = std::ldexp(a, -static_cast<int>(shift_step));
  }
  const double product = a * b;
  add_scaled(product, shift);
  if (std::isfinite(product)) add_scaled(std::fma(a, b, -product), shift);
}

void ExactSum::add_product(ExactSum a, double b) {
  if (a.not_finite_ != 0) return add_product(a.not_finite_, b);
  for (;;) {
    unsigned shift = 0;
    double part = a.rounded();
    while (std::isinf(part)) part = a.scaled_down(shift += shift_step);
    if (part == 0) return;
    add_scaled_product(part, b, shift);
    a.add_scaled(-part, shift);
  }
}

double ExactSum::divided_by(double divisor) const {
  const double sum = rounded();
  if (std::isfinite(sum)) return sum / divisor;
  return std::ldexp(scaled_down(shift_step) / divisor, shift_step);
}

double ExactSum::scaled_down(unsigned shift) const {
  if (not_finite_ != 0) return not_finite_;
  ExactSum sum = *this;
  const bool negative = sum.take_sign();
  const auto& digits = sum.digits_;

  // Three digits hold 65 bits or more, and their last bit can stand for all that lies below.
  auto top = static_cast<unsigned>(digits.size() - 1);
  while (top > 2 && digits[top] == 0) --top;
  __uint128_t head = 0;
  for (unsigned i = 0; i < 3; ++i) head = head << digit_bits | digits[top - i];
  if (std::any_of(digits.begin(), digits.begin() + top - 2, nonzero_digit)) head |= 1;

  const int exponent =
      static_cast<int>((top - 2) * digit_bits) - static_cast<int>(units_bit + shift);
  const double magnitude = std::ldexp(static_cast<double>(head), exponent);
  return negative ? -magnitude : magnitude;
}

std::optional<__int128_t> ExactSum::whole() const {
  if (!only_integers_) return std::nullopt;
  if (digits_.empty()) return word_;
  ExactSum sum = *this;
  const bool negative = sum.take_sign();
  const auto units = sum.digits_.begin() + units_digit;
  if (std::any_of(units + 2, sum.digits_.end(), nonzero_digit)) return std::nullopt;
  const __int128_t magnitude = __int128_t{units[1]} << digit_bits | units[0];
  if (!negative) return magnitude;
  if (-magnitude < INT64_MIN) return std::nullopt;
  return -magnitude;
}

void ExactSum::deposit(std::uint64_t magnitude, bool negative, unsigned position) {
  // Three digits take the magnitude, and one more the carries.
  digits_.resize(std::max<std::size_t>({digits_.size(), digit_count, position / digit_bits + 4}));
  __uint128_t rest = __uint128_t{magnitude} << position % digit_bits;
  for (unsigned i = position / digit_bits; rest != 0; ++i, rest >>= digit_bits) {
    const auto digit = static_cast<std::int64_t>(rest & digit_mask);
    digits_[i] += negative ? -digit : digit;
  }
  if (++uncarried_ >= deposits_per_carry) carry();
}

void ExactSum::deposit_integer(std::int64_t term) {
  const auto bits = static_cast<std::uint64_t>(term);
  deposit(term < 0 ? -bits : bits, term < 0, units_bit);
}

// Afterwards only the top digit can be negative.
void ExactSum::carry() {
  for (std::size_t i = 0; i + 1 < digits_.size(); ++i) {
    digits_[i + 1] += digits_[i] >> digit_bits;
    digits_[i] &= digit_mask;
  }
  uncarried_ = 0;
}

bool ExactSum::take_sign() {
  deposit_integer(std::exchange(word_, 0));
  carry();
  if (digits_.back() >= 0) return false;
  for (std::int64_t& digit : digits_) digit = -digit;
  carry();
  return true;
}

}  // namespace weft::detail
