#include <algorithm>
#include <cmath>
#include <vector>

#include <gtest/gtest.h>
#include <weft/random.hpp>
#include <weft/results.hpp>
#include <weft/statistics.hpp>

#include "modelling/result_tree.hpp"

namespace weft::quantiles_test {

// Of both signs, over many powers of ten.
std::vector<double> wide_samples() {
  Random random(7);
  std::vector<double> samples(5000);
  for (double& sample : samples)
    sample = std::ldexp(random.uniform() - 0.3, static_cast<int>(random.below(200)) - 100);
  return samples;
}

TEST(Quantiles, AreWithinTheStatedErrorOfTheTrueOnes) {
  std::vector<double> samples = wide_samples();
  Quantiles quantiles;
  for (const double sample : samples) quantiles.add(sample);
  std::ranges::sort(samples);
  for (std::size_t permille = 1; permille <= 1000; permille += 7) {
    const double truth = samples[5 * permille - 1];
    EXPECT_NEAR(quantiles.quantile(static_cast<double>(permille) / 1000), truth,
                0.008 * std::abs(truth));
  }
  EXPECT_EQ(quantiles.quantile(0), samples.front());
  EXPECT_EQ(quantiles.quantile(1), samples.back());
}

TEST(Quantiles, AreExactForSmallWholeNumbers) {
  Quantiles quantiles;
  for (int sample = 1; sample <= 100; ++sample) quantiles.add(sample);
  for (int percent = 1; percent <= 100; ++percent)
    EXPECT_EQ(quantiles.quantile(percent / 100.0), percent);
}

TEST(Quantiles, DoNotGrowWithTheNumberOfSamples) {
  Random random(1);
  Quantiles quantiles;
  for (int i = 0; i < 20'000; ++i) quantiles.add(1 + 3 * random.uniform());
  detail::Writer writer;
  write_field(writer, quantiles);
  EXPECT_EQ(writer.bytes().size(), (2 * 64 + 1) * 12 + 32U);
}

TEST(Quantiles, PoolToTheSameBitsHoweverTheyAreSplit) {
  const std::vector<double> samples = wide_samples();
  const auto pooled = [&](std::size_t objects) {
    std::vector<Quantiles> parts(objects);
    for (std::size_t i = 0; i < samples.size(); ++i) parts[i % objects].add(samples[i]);
    detail::ResultTree ranks[2];
    for (std::size_t i = 0; i < objects; ++i) Results(ranks[i % 2], 0).add("x", parts[i]);
    ranks[1].merge(ranks[0]);
    return ranks[1];
  };
  Quantiles whole;
  for (const double sample : samples) whole.add(sample);
  const detail::ResultTree tree = pooled(7);
  EXPECT_EQ(tree.to_json(), pooled(1).to_json());
  EXPECT_EQ(tree.to_json()["x"]["p99"].asDouble(), whole.quantile(0.99));
  EXPECT_EQ(tree.number("x.count"), 5000);
  EXPECT_EQ(tree.number("x.p05"), whole.quantile(0.05));
  EXPECT_EQ(tree.number("x.p5"), std::nullopt);
  EXPECT_EQ(tree.number("x.p100"), std::nullopt);
}

TEST(Quantiles, RefuseWhatIsNoSampleOrShare) {
  Quantiles quantiles;
  EXPECT_THROW(quantiles.add(never), RunError);
  EXPECT_THROW(quantiles.add(std::nan("")), RunError);
  EXPECT_THROW(quantiles.quantile(99), RunError);
  EXPECT_TRUE(std::isnan(quantiles.quantile(0.5)));
}

}  // namespace weft::quantiles_test
