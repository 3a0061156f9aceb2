#include "runtime/adapting/phase_detector.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace weft::test::phase_detector {

// Shows the detector one slice of a model in which `under_way` events circulate, each with a delay
// of 1, and says whether it sees a new phase.
bool sees_change(detail::PhaseDetector& detector, double under_way) {
  constexpr double stride = 10;
  std::vector<detail::EventSample> samples(200);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = {.receiver = 0,
                  .sender = 0,
                  .time = static_cast<double>(i) * stride / under_way,
                  .delay = 1,
                  .nanoseconds = 50};
  }
  detector.add(samples, stride);
  detector.end_slice();
  return detector.take_change();
}

TEST(PhaseDetector, ReportsALargeRiseOrFallOfTheEventsUnderWayOnce) {
  detail::PhaseDetector detector;
  EXPECT_FALSE(sees_change(detector, 2));
  EXPECT_FALSE(sees_change(detector, 10));
  EXPECT_TRUE(sees_change(detector, 2000));
  EXPECT_FALSE(sees_change(detector, 2000));
  EXPECT_TRUE(sees_change(detector, 20));
}

TEST(PhaseDetector, StopsReportingAModelThatKeepsSwinging) {
  detail::PhaseDetector detector;
  int changes = 0;
  for (int slice = 0; slice < 100; ++slice) changes += sees_change(detector, slice % 2 ? 300 : 10);
  EXPECT_EQ(changes, 4);
}

}  // namespace weft::test::phase_detector
