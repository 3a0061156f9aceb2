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

void ExactSum::add(double term) {
  only_integers_ = false;
  if (!std::isfinite(term)) {
    not_finite_ += term;
    return;
  }
  const auto bits = std::bit_cast<std::uint64_t>(term);
  const auto exponent = static_cast<unsigned>(bits >> 52) & 0x7ff;
  const std::uint64_t hidden_bit = exponent == 0 ? 0 : std::uint64_t{1} << 52;
  deposit((bits << 12 >> 12) | hidden_bit, term < 0, units_bit + std::max(exponent, 1U) - 1075);
}

void ExactSum::add(const ExactSum& other) {
  add(other.word_);
  not_finite_ += other.not_finite_;
  only_integers_ = only_integers_ && other.only_integers_;
  if (other.digits_.empty()) return;
  digits_.resize(digit_count);
  for (unsigned i = 0; i < digit_count; ++i) digits_[i] += other.digits_.at(i);
  carry();
}

// IEEE 754 fixes the result of fma, which here is the product's rounding error.
void ExactSum::add_product(double a, double b) {
  const double product = a * b;
  add(product);
  if (std::isfinite(product)) add(std::fma(a, b, -product));
}

void ExactSum::add_product(ExactSum a, double b) {
  for (double part = a.rounded(); part != 0; part = a.rounded()) {
    add_product(part, b);
    if (!std::isfinite(part)) break;
    a.add(-part);
  }
}

double ExactSum::rounded() const {
  if (not_finite_ != 0) return not_finite_;
  ExactSum sum = *this;
  const bool negative = sum.take_sign();
  const auto& digits = sum.digits_;

  // Three digits hold 65 bits or more, and their last bit can stand for all that lies below.
  unsigned top = digit_count - 1;
  while (top > 2 && digits[top] == 0) --top;
  __uint128_t head = 0;
  for (unsigned i = 0; i < 3; ++i) head = head << digit_bits | digits[top - i];
  if (std::any_of(digits.begin(), digits.begin() + top - 2, nonzero_digit)) head |= 1;

  const int exponent = static_cast<int>((top - 2) * digit_bits) - static_cast<int>(units_bit);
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
  digits_.resize(digit_count);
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
  for (unsigned i = 0; i + 1 < digit_count; ++i) {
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
