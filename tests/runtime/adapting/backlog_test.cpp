#include "runtime/adapting/backlog.hpp"

#include <gtest/gtest.h>

namespace weft::test::backlog {

TEST(Backlog, EventsThatOnlyPileUpWorkCountOnceItIsDone) {
  detail::Backlog backlog;
  EXPECT_EQ(backlog.progress(9'000, 1'000, false), 9'000);
  EXPECT_EQ(backlog.progress(9'000, 2'000, true), 9'000);
  EXPECT_EQ(backlog.progress(15'000, 9'000, true), 8'000);
  EXPECT_EQ(backlog.progress(8'000, 9'000, true), 8'000);
  EXPECT_EQ(backlog.progress(4'000, 5'000, true), 8'000);
}

TEST(Backlog, ABurstThatOneThreadHadTooIsNoPile) {
  detail::Backlog backlog;
  EXPECT_EQ(backlog.progress(100, 10, false), 100);
  EXPECT_EQ(backlog.progress(100, 20'000, false), 100);
  EXPECT_EQ(backlog.progress(100, 10, true), 100);
  EXPECT_EQ(backlog.progress(100, 30'000, true), 100);
}

}  // namespace weft::test::backlog
