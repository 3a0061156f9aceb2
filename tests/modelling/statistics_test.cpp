#include <weft/statistics.hpp>

#include <cmath>
#include <vector>

#include <gtest/gtest.h>

namespace weft::statistics_test {

TEST(Tally, StaysAccurateFarFromZero) {
  Tally tally;
  for (const double sample : {4, 7, 13, 16}) tally.add(1e12 + sample);
  EXPECT_EQ(tally.count(), 4U);
  EXPECT_EQ(tally.mean(), 1e12 + 10);
  EXPECT_EQ(tally.variance(), 30);
  EXPECT_EQ(tally.min(), 1e12 + 4);
  EXPECT_EQ(tally.max(), 1e12 + 16);
}

TEST(Tally, FiguresThatNeedMoreSamplesAreNan) {
  Tally tally;
  EXPECT_TRUE(std::isnan(tally.mean()) && std::isnan(tally.min()) && std::isnan(tally.max()));
  tally.add(1);
  EXPECT_TRUE(std::isnan(tally.variance()));
  EXPECT_THROW(tally.add(never), RunError);
  EXPECT_EQ(tally.mean(), 1);
}

TEST(TimeAverage, WeighsEachLevelByHowLongItLasted) {
  TimeAverage queue(1);
  queue.add(2, +3);
  queue.set(3, 0);
  EXPECT_EQ(queue.mean(12), 0.5);
  EXPECT_TRUE(std::isnan(TimeAverage().mean(0)));
}

TEST(TimeAverage, RestartForgetsThePastAndKeepsTheLevel) {
  TimeAverage queue(100);
  queue.set(5, 2);
  queue.restart(10);
  queue.set(11, 4);
  EXPECT_EQ(queue.mean(12), 3);
}

TEST(TimeAverage, RefusesToGoBackInTime) {
  TimeAverage queue;
  queue.set(5, 1);
  EXPECT_THROW(queue.set(4, 2), RunError);
  EXPECT_THROW(queue.set(6, std::nan("")), RunError);
  EXPECT_EQ(queue.level(), 1);
}

TEST(Histogram, EachBinIncludesItsLowerEdge) {
  Histogram histogram(0, 49, 49);
  for (int sample = -2; sample <= 49; ++sample) histogram.add(sample);
  histogram.add(never);
  const auto counts = histogram.counts();
  EXPECT_EQ(std::vector(counts.begin(), counts.end()), std::vector<std::uint64_t>(49, 1));
  EXPECT_EQ(histogram.below(), 2U);
  EXPECT_EQ(histogram.above(), 2U);
}

TEST(Histogram, AnEdgeWrittenInDecimalsPartsItsTwoBinsExactly) {
  for (const int first : {0, 10, -35, 100'007}) {
    Histogram on(first / 100.0, (first + 100) / 100.0, 100);
    Histogram below = on;
    for (int edge = first; edge < first + 100; ++edge) {
      on.add(edge / 100.0);
      below.add(std::nextafter((edge + 1) / 100.0, -never));
    }
    for (const Histogram& histogram : {on, below}) {
      const auto counts = histogram.counts();
      EXPECT_EQ(std::vector(counts.begin(), counts.end()), std::vector<std::uint64_t>(100, 1));
    }
  }
}

TEST(Histogram, ASampleThatRoundsUpToTheEndIsInTheLastBin) {
  Histogram histogram(-1e9, 1, 3);
  histogram.add(std::nextafter(1.0, 0.0));
  EXPECT_EQ(histogram.counts()[2], 1U);
}

TEST(Histogram, RefusesBadBinsAndNan) {
  EXPECT_THROW(Histogram(1, 1, 4), RunError);
  EXPECT_THROW(Histogram(0, never, 4), RunError);
  EXPECT_THROW(Histogram(0, 1, 0), RunError);
  EXPECT_THROW(Histogram(0, 1, 1'000'001), RunError);
  EXPECT_THROW(Histogram().add(1), RunError);
  EXPECT_THROW(Histogram(0, 1, 1).add(std::nan("")), RunError);
}

}  // namespace weft::statistics_test
