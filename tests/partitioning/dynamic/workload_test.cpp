#include "partitioning/dynamic/workload.hpp"

#include <gtest/gtest.h>

#include <functional>

#include "support/script.hpp"

namespace weft::test::workload {

// For two blocks of 8 objects with 100 events each in a unit of time. `delay` is told whether the
// send crosses between them, which a share `crossing` of the sends do.
detail::Workload::LikelyLookahead likely(const std::function<double(Random&, bool)>& delay,
                                         double crossing = 0.2, Time declared = 0) {
  detail::Blueprint blueprint(1);
  Builder builder(blueprint);
  Script{16, {}}(builder);
  builder.lookahead(declared);
  blueprint.seal();
  const detail::ObjectGroups groups(blueprint, detail::Placement::block(16, 2));
  Random random(1);
  std::vector<detail::EventSample> samples;
  for (int i = 0; i <= 1000; ++i) {
    const ObjectId sender = random.below(16U);
    const bool crosses = random.bernoulli(crossing);
    samples.push_back({sender ^ (crosses ? 8U : 1U), sender, i / 200.0,
                       static_cast<float>(delay(random, crosses)), 50});
  }
  return detail::Workload(groups, samples, 1, 2).likely_lookahead(groups.first_assignment());
}

TEST(Workload, TheLikelyLookaheadIsJustUnderTheTrueMinimumBetweenPartitions) {
  const auto found =
      likely([](Random& random, bool crosses) { return crosses ? random.uniform(4, 5) : 0; });
  EXPECT_GT(found.lookahead, 3.5);
  EXPECT_LT(found.lookahead, 4);
  EXPECT_NEAR(found.least_useful, 0.24, 0.01);
}

TEST(Workload, ItIsNoLongerThanIsNeeded) {
  EXPECT_NEAR(likely([](Random&, bool) { return 100; }).lookahead, 5.12, 0.01);
}

TEST(Workload, AllSendsShowAMinimumThatTheFewWhichCrossDoNot) {
  const auto delay = [](Random& random, bool) { return 2 + random.exponential(2); };
  EXPECT_GT(likely(delay, 0.008).lookahead, 1.7);
}

TEST(Workload, DelaysWithNoMinimumHaveNoLikelyLookahead) {
  EXPECT_LE(likely([](Random& random, bool) { return random.exponential(1000); }).lookahead, 0);
}

TEST(Workload, PartitionsThatNeverTalkHaveALongOne) {
  EXPECT_GT(likely([](Random&, bool) { return 0; }, 0).lookahead, 5);
}

TEST(Workload, AnAmpleDeclaredLookaheadLeavesNothingToBetOn) {
  const auto found = likely([](Random&, bool) { return 100; }, 0.2, 1);
  EXPECT_LT(found.lookahead, found.least_useful);
}

}  // namespace weft::test::workload
