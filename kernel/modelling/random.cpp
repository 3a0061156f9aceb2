#include <weft/random.hpp>

#include <algorithm>
#include <cmath>
#include <string>

#include <weft/types.hpp>

#include "modelling/portable_math.hpp"

namespace weft {

namespace {

namespace portable = detail::portable;

// Where the tail begins for 256 layers (Marsaglia and Tsang, 2000).
constexpr double ziggurat_tail = 7.69711747013104972;

// Layer i spans [0, edge[i]) between height[i] and height[i + 1]. Layer 0 is widened to have the
// area of the tail as well.
constexpr detail::Ziggurat build_ziggurat() {
  detail::Ziggurat table{};
  table.edge[0] = ziggurat_tail + 1;
  table.edge[1] = ziggurat_tail;
  table.height[1] = portable::exp(-ziggurat_tail);
  const double area = table.edge[0] * table.height[1];
  for (std::size_t layer = 2; layer < 256; ++layer) {
    table.height[layer] = table.height[layer - 1] + area / table.edge[layer - 1];
    table.edge[layer] = -portable::log(table.height[layer]);
  }
  table.height[256] = 1;
  return table;
}

// The output of SplitMix64 (Steele, Lea and Flood) from this state. It is one-to-one.
constexpr std::uint64_t split_mix(std::uint64_t state) {
  state += 0x9e3779b97f4a7c15;
  state = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
  state = (state ^ (state >> 27)) * 0x94d049bb133111eb;
  return state ^ (state >> 31);
}

bool finite_and_positive(double x) { return x > 0 && x < never; }

// The point at `share` of the way from `low` to `high`, even if their distance overflows.
double point_between(double low, double high, double share) {
  const double width = high - low;
  return width < never ? low + share * width : low * (1 - share) + high * share;
}

// Counts up to this size are drawn one by one; larger ones are first split.
constexpr int small_count = 16;

}  // namespace

constinit const detail::Ziggurat detail::ziggurat = build_ziggurat();

// Each step can be undone, so different (seed, stream) pairs start at different states.
Random::Random(std::uint64_t seed, std::uint64_t stream) {
  const std::uint64_t key = split_mix(seed);
  high_ = split_mix(key ^ stream);
  low_ = split_mix(key + high_);
  if (low_ == 0 && high_ == 0) low_ = 1;  // the one state that the generator never leaves
}

void Random::refuse(const char* reason) { throw RunError(std::string("random: ") + reason); }

double Random::uniform(double low, double high) {
  if (!(low <= high && low > -never && high < never)) {
    refuse("uniform needs finite bounds with low <= high");
  }
  for (;;) {
    const double x = point_between(low, high, uniform());
    if (x < high || low == high) return x;  // rounding can reach `high`
  }
}

std::int64_t Random::uniform_int(std::int64_t low, std::int64_t high) {
  if (low > high) refuse("uniform_int needs low <= high");
  const auto first = static_cast<std::uint64_t>(low);
  const std::uint64_t count = static_cast<std::uint64_t>(high) - first + 1;  // 0 stands for 2^64
  return static_cast<std::int64_t>(first + (count == 0 ? (*this)() : bounded(count)));
}

double Random::exponential_fringe(std::size_t layer, double x) {
  if (layer == 0) return ziggurat_tail + exponential();  // the tail has no memory
  const double bottom = detail::ziggurat.height[layer];
  const double y = bottom + uniform() * (detail::ziggurat.height[layer + 1] - bottom);
  return y < portable::exp(-x) ? x : exponential();
}

// Rejection from an exponential envelope, which needs no logarithm and keeps no spare value.
double Random::normal(double mean, double deviation) {
  if (!(std::abs(mean) < never && deviation >= 0 && deviation < never)) {
    refuse("normal needs a finite mean and a finite deviation of at least 0");
  }
  for (;;) {
    const double x = exponential();
    if (2 * exponential() >= (x - 1) * (x - 1)) {
      return mean + deviation * ((*this)() >> 63 != 0 ? x : -x);
    }
  }
}

double Random::lognormal(double mu, double sigma) {
  if (!(std::abs(mu) < never && sigma >= 0 && sigma < never)) {
    refuse("lognormal needs a finite mu and a finite sigma of at least 0");
  }
  return portable::exp(normal(mu, sigma));
}

// Marsaglia and Tsang's method: the cube of a shifted normal, with rejection.
double Random::gamma(double shape, double scale) {
  if (!finite_and_positive(shape) || !finite_and_positive(scale)) {
    refuse("gamma needs a finite shape and scale above 0");
  }
  if (shape < 1) {
    const double larger = gamma(shape + 1, scale);
    return larger * portable::exp(-exponential() / shape);
  }
  const double d = shape - 1.0 / 3;
  const double c = 1 / std::sqrt(9 * d);
  for (;;) {
    const double x = normal();
    const double root = 1 + c * x;
    if (root <= 0) continue;
    const double v = root * root * root;
    const double u = uniform();
    if (u < 1 - 0.0331 * (x * x) * (x * x) ||
        portable::log(u) < x * x / 2 + d * (1 - v + portable::log(v))) {
      return d * v * scale;
    }
  }
}

double Random::weibull(double shape, double scale) {
  if (!finite_and_positive(shape) || !finite_and_positive(scale)) {
    refuse("weibull needs a finite shape and scale above 0");
  }
  return scale * portable::exp(portable::log(exponential()) / shape);
}

double Random::pareto(double shape, double scale) {
  if (!finite_and_positive(shape) || !finite_and_positive(scale)) {
    refuse("pareto needs a finite shape and scale above 0");
  }
  return scale * portable::exp(exponential() / shape);
}

double Random::triangular(double low, double mode, double high) {
  if (!(low <= mode && mode <= high && high - low < never)) {
    refuse("triangular needs finite bounds with low <= mode <= high");
  }
  const double u = uniform();
  if (low == high) return low;
  const double peak = (mode - low) / (high - low);
  const double share = u < peak ? std::sqrt(u * peak) : 1 - std::sqrt((1 - u) * (1 - peak));
  return std::min(point_between(low, high, share), high);
}

std::int64_t Random::geometric(double probability) {
  if (!(probability > 0 && probability <= 1)) refuse("geometric needs a probability in (0, 1]");
  const double failures = exponential() / -portable::log1p(-probability);
  return failures < 0x1p63 ? static_cast<std::int64_t>(failures) : INT64_MAX;
}

// Counts the arrivals of a unit-rate process before time `mean`, jumping ahead by many arrivals at
// once while that is far off (Ahrens and Dieter, 1974).
std::int64_t Random::poisson(double mean) {
  if (!(mean >= 0 && mean <= 1e18)) refuse("poisson needs a mean from 0 to 1e18");
  std::int64_t count = 0;
  while (mean > small_count) {
    const auto jump = static_cast<std::int64_t>(mean * 0.875);
    const double time = gamma(static_cast<double>(jump), 1);
    if (time >= mean) return count + binomial(jump - 1, mean / time);
    count += jump;
    mean -= time;
  }
  for (mean -= exponential(); mean > 0; mean -= exponential()) ++count;
  return count;
}

// Counts the uniform points below `probability`. Their median has a beta distribution, and drawing
// it settles half of them.
std::int64_t Random::binomial(std::int64_t trials, double probability) {
  if (trials < 0 || !(probability >= 0 && probability <= 1)) {
    refuse("binomial needs at least 0 trials and a probability in [0, 1]");
  }
  std::int64_t count = 0;
  while (trials > small_count) {
    const std::int64_t rank = trials / 2 + 1;
    const double before = gamma(static_cast<double>(rank), 1);
    const double median = before / (before + gamma(static_cast<double>(trials - rank + 1), 1));
    if (median >= probability) {
      trials = rank - 1;
      probability /= median;
    } else {
      count += rank;
      trials -= rank;
      probability = (probability - median) / (1 - median);
    }
  }
  for (; trials > 0; --trials) count += uniform() < probability ? 1 : 0;
  return count;
}

std::size_t Random::discrete(std::span<const double> weights) {
  double total = 0;
  for (const double weight : weights) {
    if (!(weight >= 0)) refuse("discrete needs weights of at least 0");
    total += weight;
  }
  if (!finite_and_positive(total)) refuse("discrete needs weights with a finite sum above 0");
  // The running sum repeats the additions above, so it ends at `total`, past the point.
  const double point = uniform(0, total);
  std::size_t index = 0;
  for (double sum = weights[0]; sum <= point; sum += weights[index]) ++index;
  return index;
}

}  // namespace weft
