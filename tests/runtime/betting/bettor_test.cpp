#include "runtime/betting/bettor.hpp"

#include <gtest/gtest.h>

namespace weft::test::bettor {

constexpr detail::Workload::LikelyLookahead likely{.lookahead = 8, .least_useful = 1};

TEST(Bettor, ALossLowersTheBetUntilItIsOfNoUse) {
  detail::Bettor bettor(SIZE_MAX);
  EXPECT_EQ(bettor.bet(likely, 1, 1).lookahead, 8);
  bettor.lose(6, 1e-3);
  EXPECT_EQ(bettor.bet(likely, 1, 1).lookahead, 3);
  bettor.lose(1.5, 1e-3);
  EXPECT_EQ(bettor.bet(likely, 1, 1).lookahead, 0);
}

TEST(Bettor, AfterAThirdLossItWaitsUntilTheLossesAreASmallShareOfTheRun) {
  detail::Bettor bettor(SIZE_MAX);
  bettor.lose(6, 0.1);
  bettor.lose(6, 0.1);
  EXPECT_EQ(bettor.bet(likely, 1, 100).lookahead, 3);
  bettor.lose(6, 0.1);
  EXPECT_EQ(bettor.bet(likely, 1, 100).lookahead, 0);
  EXPECT_EQ(bettor.bet(likely, 10, 100).lookahead, 3);
}

TEST(Bettor, TheRecoveryPointTakesASmallShareOfTheTimeAndOfTheMemory) {
  EXPECT_EQ(detail::Bettor(SIZE_MAX).bet(likely, 0.25, 0.25).most_bytes, 31'250'000);
  EXPECT_EQ(detail::Bettor(1600).bet(likely, 0.25, 0.25).most_bytes, 100);
}

}  // namespace weft::test::bettor
