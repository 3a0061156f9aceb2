#include "study/estimate.hpp"

#include <gtest/gtest.h>

namespace weft::estimate_test {

Tally tally_of(std::initializer_list<double> samples) {
  Tally tally;
  for (const double sample : samples) tally.add(sample);
  return tally;
}

TEST(Estimate, MarginsFollowStudentsTable) {
  EXPECT_EQ(detail::margin_of(tally_of({4})), 0);
  EXPECT_NEAR(detail::margin_of(tally_of({1, 2, 3})), 2.484138, 1e-6);
  EXPECT_NEAR(detail::margin_of(tally_of({1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})), 2.228139, 1e-6);
}

TEST(Estimate, OnlyAGapThatIsWideForItsScatterExceedsTheNoise) {
  EXPECT_TRUE(detail::differ_beyond_noise(tally_of({1, 2, 3}), tally_of({3.4, 4.4, 5.4})));
  EXPECT_FALSE(detail::differ_beyond_noise(tally_of({1, 2, 3}), tally_of({3.2, 4.2, 5.2})));
  EXPECT_FALSE(detail::differ_beyond_noise(tally_of({1}), tally_of({100, 101})));
}

}  // namespace weft::estimate_test
