#include "study/bands.hpp"

#include <gtest/gtest.h>

namespace weft::bands_test {

TEST(Band, ALongSeriesIsThinnedAtTheSameTimesForEverySeed) {
  detail::Band band;
  for (const std::size_t rows : {3001, 10'001, 5000}) {
    for (std::size_t row = 1; row <= rows; ++row) band.add(row, 0.5 * row, 3.0 * row);
  }
  ASSERT_EQ(band.points().size(), 2500U);
  for (std::size_t i = 0; i < band.points().size(); ++i) {
    const auto& [time, samples] = band.points()[i];
    const std::size_t row = 4 * (i + 1);
    ASSERT_EQ(time, 0.5 * row);
    ASSERT_EQ(samples.count(), row <= 3001 ? 3U : row <= 5000 ? 2U : 1U);
    ASSERT_EQ(samples.min(), 3.0 * row);
    ASSERT_EQ(samples.max(), 3.0 * row);
  }
}

}  // namespace weft::bands_test
