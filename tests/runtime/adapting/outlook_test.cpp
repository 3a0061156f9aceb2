#include "runtime/adapting/outlook.hpp"

#include <gtest/gtest.h>

namespace weft::test::outlook {

using Odds = detail::ThreadChooser::Odds;

// Ten million events a second, and a thousand in each unit of virtual time.
detail::SliceReport slice_until(Time time) {
  detail::SliceReport slice;
  slice.seconds = 1e-3;
  slice.events_committed = 10'000;
  slice.time_done = time;
  return slice;
}

Odds odds_with(Time lookahead, double events_under_way) {
  detail::Outlook outlook(100, 2, lookahead);
  outlook.observe(slice_until(10), 100, events_under_way);
  return outlook.prospect().odds;
}

TEST(Outlook, TheOddsFollowFromTheLookaheadAndFromTheEventsUnderWay) {
  EXPECT_EQ(odds_with(never, 2), Odds::good);
  EXPECT_EQ(odds_with(0.5, 1000), Odds::good);
  EXPECT_EQ(odds_with(0.05, 1000), Odds::open);
  EXPECT_EQ(odds_with(0, 2), Odds::poor);
}

TEST(Outlook, ARunWhoseEventsDieOutIsExpectedToEndWhenTheyHave) {
  detail::Outlook outlook(100, 2, 0);
  for (int i = 1; i <= 100; ++i) outlook.observe(slice_until(10 * i), 1000, 1000);
  EXPECT_NEAR(outlook.prospect().seconds_left, 0.1, 1e-9);
  for (int i = 1; i <= 30; ++i) outlook.observe(slice_until(1000 + i), 1000 - 25 * i, 1000);
  EXPECT_NEAR(outlook.prospect().seconds_left, 0.01, 1e-9);
}

}  // namespace weft::test::outlook
