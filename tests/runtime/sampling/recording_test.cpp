#include "runtime/sampling/recording.hpp"

#include <gtest/gtest.h>

namespace weft::test {

TEST(Recording, ATimelineStaysSmallAndEvenHoweverLongTheRun) {
  detail::Timeline timeline(64);
  for (int second = 0; second < 100'000; ++second) {
    if (timeline.is_due(second)) timeline.add({.seconds = static_cast<double>(second)});
  }
  const std::vector<detail::Sample>& samples = timeline.samples();
  EXPECT_LE(samples.size(), 64U);
  ASSERT_GE(samples.size(), 32U);
  for (std::size_t i = 1; i < samples.size(); ++i) {
    EXPECT_LT(samples[i].seconds - samples[i - 1].seconds, 100'000 / 16);
  }
}

}  // namespace weft::test
