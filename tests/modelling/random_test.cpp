#include <weft/random.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include <gtest/gtest.h>

#include <weft/detail/bytes.hpp>
#include <weft/statistics.hpp>

#include "modelling/blueprint.hpp"

namespace weft::random_test {

constexpr int draws = 100'000;
using Curve = std::function<double(double)>;
using Draw = std::function<double(Random&)>;

// Kolmogorov's statistic. The right distribution passes 1.95 once in a thousand seeds.
double kolmogorov(const Draw& draw, const Curve& cdf, int count = draws) {
  Random random(7);
  std::vector<double> shares(count);
  for (double& share : shares) share = cdf(draw(random));
  std::sort(shares.begin(), shares.end());
  double gap = 0;
  for (int i = 0; i < count; ++i) {
    gap = std::max({gap, shares[i] - 1.0 * i / count, (i + 1.0) / count - shares[i]});
  }
  return gap * std::sqrt(count);
}
constexpr double kolmogorov_limit = 1.95;

// Pearson's statistic for values from 0 to `last`, in deviations above its mean. Rare values share
// one cell.
double chi_square(const Draw& draw, const Curve& mass, int last) {
  Random random(7);
  std::map<double, int> seen;
  for (int i = 0; i < draws; ++i) ++seen[draw(random)];
  double statistic = 0;
  double rest_expected = draws;
  double rest_seen = draws;
  int cells = 0;
  for (int value = 0; value <= last; ++value) {
    const double expected = draws * mass(value);
    if (expected < 10) continue;
    statistic += std::pow(seen[value] - expected, 2) / expected;
    rest_expected -= expected;
    rest_seen -= seen[value];
    ++cells;
  }
  statistic += std::pow(rest_seen - rest_expected, 2) / std::max(rest_expected, 0.01);
  return (statistic - cells) / std::sqrt(2.0 * cells);
}
constexpr double chi_square_limit = 4;

double normal_cdf(double x) { return std::erfc(-x / std::sqrt(2.0)) / 2; }
double exponential_cdf(double x) { return -std::expm1(-x); }

TEST(Random, ANamedStreamDependsOnTheSeedAndTheNameAlone) {
  detail::Blueprint blueprint(1);
  Builder builder(blueprint);
  const Random first = builder.stream("arrivals");
  builder.random()();
  EXPECT_EQ(builder.stream("arrivals"), first);

  detail::Blueprint reseeded(2);
  std::set<std::uint64_t> draws = {Builder(reseeded).stream("arrivals")(), Random(1, 0)()};
  for (const char* name : {"arrivals", "arrival", "", "ab", "ba"}) {
    draws.insert(builder.stream(name)());
  }
  EXPECT_EQ(draws.size(), 7U);
}

TEST(Random, IsXoroshiro128PlusPlus) {
  Random random;
  std::uint64_t next = 1;
  auto set_state = [&](const char*, std::uint64_t& word) { word = next++; };
  random.fields(set_state);
  EXPECT_EQ(random(), 393217U);
  EXPECT_EQ(random(), 669327710093319U);
  EXPECT_EQ(random(), 1732421326133921491U);
  EXPECT_EQ(random(), 11394790081659126983U);
}

// Every recorded digest depends on these values.
TEST(Random, SeedingAndDistributionsNeverChange) {
  Random random(1, 2);
  EXPECT_EQ(random(), 11564915023481840602U);
  detail::Hasher hasher;
  for (int i = 0; i < 10'000; ++i) {
    hasher.put(std::array{random.exponential(), random.normal(), random.lognormal(0, 1),
                          random.gamma(0.5, 1), random.weibull(2, 1), random.pareto(2, 1),
                          random.triangular(0, 1, 3), random.uniform(1, 2)});
    hasher.put(std::array{random.geometric(0.1), random.poisson(100), random.binomial(100, 0.3),
                          random.uniform_int(-5, 5)});
  }
  EXPECT_EQ(hasher.value(), 4388292243216696504U);
}

TEST(Random, NeighbouringSeedsAndStreamsAreUnrelated) {
  std::set<std::uint64_t> firsts;
  for (int seed = 0; seed < 100; ++seed) {
    for (int stream = 0; stream < 100; ++stream) firsts.insert(Random(seed, stream)());
  }
  EXPECT_EQ(firsts.size(), 10'000U);

  std::uint64_t stream = 0;
  const auto difference = [&](Random&) {
    stream += 2;
    return std::abs(Random(1, stream).uniform() - Random(1, stream + 1).uniform());
  };
  EXPECT_LT(kolmogorov(difference, [](double x) { return x * (2 - x); }), kolmogorov_limit);
}

TEST(Random, ZigguratLayersHaveOneArea) {
  const auto& [edge, height] = detail::ziggurat;
  for (int layer = 0; layer < 256; ++layer) {
    EXPECT_NEAR(edge[layer] * (height[layer + 1] - height[layer]), 0.003949659822581557, 1e-13);
  }
}

TEST(Random, ExponentialIsRightInItsBodyAndItsTail) {
  EXPECT_LT(kolmogorov([](Random& r) { return r.exponential(3) / 3; }, exponential_cdf, 1'000'000),
            kolmogorov_limit);
  const auto excess = [](Random& r) {
    for (;;) {
      if (const double x = r.exponential(); x > 7) return x - 7;
    }
  };
  EXPECT_LT(kolmogorov(excess, exponential_cdf, 5000), kolmogorov_limit);
}

TEST(Random, ContinuousDistributionsFitTheirCurves) {
  const std::map<std::string, std::pair<Draw, Curve>> cases{
      {"uniform",
       {[](Random& r) { return r.uniform(-1, 3); }, [](double x) { return (x + 1) / 4; }}},
      {"normal", {[](Random& r) { return (r.normal(5, 2) - 5) / 2; }, normal_cdf}},
      {"lognormal", {[](Random& r) { return (std::log(r.lognormal(1, 2)) - 1) / 2; }, normal_cdf}},
      {"weibull",
       {[](Random& r) { return std::pow(r.weibull(1.5, 2) / 2, 1.5); }, exponential_cdf}},
      {"pareto",
       {[](Random& r) { return r.pareto(3, 2); }, [](double x) { return 1 - 8 / (x * x * x); }}},
      {"gamma 1/2",
       {[](Random& r) { return r.gamma(0.5, 1); },
        [](double x) { return std::erf(std::sqrt(x)); }}},
      {"gamma 3",
       {[](Random& r) { return r.gamma(3, 2) / 2; },
        [](double x) { return 1 - std::exp(-x) * (1 + x + x * x / 2); }}},
      {"triangular",
       {[](Random& r) { return r.triangular(1, 2, 5) - 1; },
        [](double x) { return x < 1 ? x * x / 4 : 1 - (4 - x) * (4 - x) / 12; }}}};
  for (const auto& [name, test] : cases) {
    EXPECT_LT(kolmogorov(test.first, test.second), kolmogorov_limit) << name;
  }
}

TEST(Random, TheFitTestsNoticeASmallError) {
  EXPECT_GT(kolmogorov([](Random& r) { return r.exponential(1.05); }, exponential_cdf),
            kolmogorov_limit);
  EXPECT_GT(chi_square([](Random& r) { return r.bernoulli(0.51); }, [](double) { return 0.5; }, 1),
            chi_square_limit);
}

TEST(Random, PoissonFitsAtSmallAndLargeMeans) {
  for (const double mean : {0.3, 5.0, 17.0, 400.0}) {
    const auto mass = [=](double k) {
      return std::exp(k * std::log(mean) - mean - std::lgamma(k + 1));
    };
    EXPECT_LT(chi_square([=](Random& r) { return r.poisson(mean); }, mass, 600), chi_square_limit)
        << mean;
  }
}

TEST(Random, BinomialFitsWithFewAndManyTrials) {
  for (const int n : {5, 17, 1000}) {
    const auto mass = [=](double k) {
      return std::exp(std::lgamma(n + 1) - std::lgamma(k + 1) - std::lgamma(n - k + 1) +
                      k * std::log(0.3) + (n - k) * std::log(0.7));
    };
    EXPECT_LT(chi_square([=](Random& r) { return r.binomial(n, 0.3); }, mass, n), chi_square_limit)
        << n;
  }
}

TEST(Random, OtherDiscreteDistributionsFitTheirMasses) {
  const auto sixth = [](double) { return 1.0 / 6; };
  EXPECT_LT(chi_square([](Random& r) { return r.below(6); }, sixth, 5), chi_square_limit);
  EXPECT_LT(chi_square([](Random& r) { return r.uniform_int(-2, 3) + 2; }, sixth, 5),
            chi_square_limit);
  EXPECT_LT(chi_square([](Random& r) { return r.geometric(0.2); },
                       [](double k) { return 0.2 * std::pow(0.8, k); }, 100),
            chi_square_limit);
  static constexpr std::array weights{0.0, 1.0, 0.0, 6.0, 3.0, 0.0};
  EXPECT_LT(chi_square([](Random& r) { return r.discrete(weights); },
                       [](double k) { return weights.at(static_cast<int>(k)) / 10; }, 5),
            chi_square_limit);
}

TEST(Random, HugeCountsHaveTheRightMoments) {
  Random random(3);
  Tally poisson;
  Tally binomial;
  for (int i = 0; i < 10'000; ++i) {
    poisson.add((static_cast<double>(random.poisson(1e12)) - 1e12) / 1e6);
    binomial.add((static_cast<double>(random.binomial(4'000'000'000'000, 0.5)) - 2e12) / 1e6);
  }
  for (const Tally& tally : {poisson, binomial}) {
    EXPECT_NEAR(tally.mean(), 0, 0.04);
    EXPECT_NEAR(tally.variance(), 1, 0.06);
  }
}

TEST(Random, TheEdgesOfEachDomainAreAllowed) {
  Random random;
  for (int i = 0; i < 100; ++i) {
    EXPECT_EQ(random.uniform(2, 2), 2);
    EXPECT_EQ(random.uniform(1, std::nextafter(1.0, 2.0)), 1);
    EXPECT_TRUE(std::isfinite(random.uniform(-1.7e308, 1.7e308)));
    EXPECT_NE(random.uniform_int(INT64_MIN, INT64_MAX), 0);
    EXPECT_EQ(random.triangular(3, 3, 3), 3);
    EXPECT_EQ(random.normal(4, 0), 4);
    EXPECT_EQ(random.geometric(1), 0);
    EXPECT_EQ(random.geometric(1e-300), INT64_MAX);
    EXPECT_EQ(random.poisson(0), 0);
    EXPECT_EQ(random.binomial(1000, 0), 0);
    EXPECT_EQ(random.binomial(1000, 1), 1000);
  }
}

TEST(Random, ArgumentsOutsideADomainAreRefused) {
  const std::vector<Draw> mistakes{[](Random& r) { return r.uniform(2, 1); },
                                   [](Random& r) { return r.uniform(0, never); },
                                   [](Random& r) { return r.below(0); },
                                   [](Random& r) { return r.uniform_int(1, 0); },
                                   [](Random& r) { return r.bernoulli(1.5); },
                                   [](Random& r) { return r.exponential(std::nan("")); },
                                   [](Random& r) { return r.normal(0, -1); },
                                   [](Random& r) { return r.lognormal(never, 1); },
                                   [](Random& r) { return r.gamma(0, 1); },
                                   [](Random& r) { return r.weibull(1, 0); },
                                   [](Random& r) { return r.pareto(-1, 1); },
                                   [](Random& r) { return r.triangular(0, 2, 1); },
                                   [](Random& r) { return r.geometric(0); },
                                   [](Random& r) { return r.poisson(never); },
                                   [](Random& r) { return r.binomial(-1, 0.5); },
                                   [](Random& r) { return r.discrete({}); },
                                   [](Random& r) {
                                     return r.discrete(std::array{2.0, -1.0});
                                   }};
  Random random;
  for (std::size_t i = 0; i < mistakes.size(); ++i)
    EXPECT_THROW(mistakes[i](random), RunError) << i;
}

}  // namespace weft::random_test
