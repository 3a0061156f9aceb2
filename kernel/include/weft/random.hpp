#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

namespace weft {

namespace detail {
// The edges of the 256 layers of equal area that cover e^-x, widest first, then 0.
struct Ziggurat {
  double edge[257];
  double height[257];
};
extern const Ziggurat ziggurat;
}  // namespace detail

// A stream of random numbers: xoroshiro128++ (Blackman and Vigna), a standard uniform random bit
// generator. The methods give the same numbers on every compiler and machine, which the
// distributions in <random> do not. An argument outside a method's domain throws RunError.
class Random {
 public:
  using result_type = std::uint64_t;

  // Not explicit, or a struct that holds a Random could not be made with {}.
  Random() : Random(0) {}
  // Streams with different seeds or numbers are independent.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0);

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }

  result_type operator()() {
    const std::uint64_t result = std::rotl(low_ + high_, 17) + low_;
    const std::uint64_t both = low_ ^ high_;
    low_ = std::rotl(low_, 49) ^ both ^ (both << 21);
    high_ = std::rotl(both, 28);
    return result;
  }

  // In [0, 1).
  double uniform() { return to_unit((*this)()); }
  // In [low, high); `low` if they are equal.
  double uniform(double low, double high);

  // An integer in [0, count), without bias.
  template <class Integer>
  Integer below(Integer count) {
    static_assert(std::is_integral_v<Integer>, "weft: below() takes an integer.");
    if (count <= 0) refuse("below needs a count of at least 1");
    return static_cast<Integer>(bounded(static_cast<std::uint64_t>(count)));
  }
  // An integer in [low, high], both included.
  std::int64_t uniform_int(std::int64_t low, std::int64_t high);

  // True with the given probability.
  bool bernoulli(double probability) {
    if (!(probability >= 0 && probability <= 1)) refuse("bernoulli needs a probability in [0, 1]");
    return uniform() < probability;
  }

  // Takes the mean, not the rate.
  double exponential(double mean = 1) {
    if (!(mean >= 0)) refuse("exponential needs a mean of at least 0");
    const std::uint64_t bits = (*this)();
    const std::size_t layer = bits & 0xff;
    const double x = to_unit(bits) * detail::ziggurat.edge[layer];
    return mean * (x < detail::ziggurat.edge[layer + 1] ? x : exponential_fringe(layer, x));
  }

  double normal(double mean = 0, double deviation = 1);
  // e to the power of normal(mu, sigma).
  double lognormal(double mu, double sigma);
  // With a whole `shape` this is the Erlang distribution. The mean is shape * scale.
  double gamma(double shape, double scale);
  double weibull(double shape, double scale);
  // At least `scale`.
  double pareto(double shape, double scale);
  double triangular(double low, double mode, double high);
  // Failures before the first success.
  std::int64_t geometric(double probability);
  std::int64_t poisson(double mean);
  std::int64_t binomial(std::int64_t trials, double probability);
  // An index into `weights`, chosen in proportion to them.
  std::size_t discrete(std::span<const double> weights);

  friend bool operator==(const Random&, const Random&) = default;

  void fields(auto& visit) {
    visit("low", low_);
    visit("high", high_);
  }

 private:
  static double to_unit(std::uint64_t bits) {
    return static_cast<double>(static_cast<std::int64_t>(bits >> 11)) * 0x1p-53;
  }

  // Lemire's method: scale by multiplying, and reject the few values that would be favoured.
  std::uint64_t bounded(std::uint64_t count) {
    for (;;) {
      const __uint128_t product = static_cast<__uint128_t>((*this)()) * count;
      const auto low = static_cast<std::uint64_t>(product);
      if (low >= count || low >= -count % count) return static_cast<std::uint64_t>(product >> 64);
    }
  }

  double exponential_fringe(std::size_t layer, double x);
  [[noreturn]] static void refuse(const char* reason);

  std::uint64_t low_;
  std::uint64_t high_;
};

}  // namespace weft
