#include "runtime/adapting/progress_meter.hpp"

#include <gtest/gtest.h>

namespace weft::test::progress_meter {

using Partitions = std::vector<detail::ProgressMeter::Committed>;

TEST(ProgressMeter, EventsOfAPartitionThatRunsAheadCountAsTheSlowestPassesThem) {
  detail::ProgressMeter meter;
  meter.begin(2);
  EXPECT_DOUBLE_EQ(meter.advance(Partitions{{100, 10}, {800, 40}}), 100 + 200);
  EXPECT_DOUBLE_EQ(meter.advance(Partitions{{200, 20}, {800, 40}}), 100 + 200);
  EXPECT_DOUBLE_EQ(meter.advance(Partitions{{400, 40}, {800, 40}}), 200 + 400);
}

TEST(ProgressMeter, EventsAtOneInstantAndThoseOfAnIdlePartitionCountAtOnce) {
  detail::ProgressMeter meter;
  meter.begin(3);
  EXPECT_DOUBLE_EQ(meter.advance(Partitions{{100, 0}, {800, 0}, {5, never}}), 905);
  meter.begin(1);
  EXPECT_DOUBLE_EQ(meter.advance(Partitions{{7, never}}), 7);
}

}  // namespace weft::test::progress_meter
