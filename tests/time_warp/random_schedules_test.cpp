#include <gtest/gtest.h>

#include "support/random_model.hpp"

namespace weft::test {

TEST(RandomSchedules, EveryMixOfPoliciesGivesTheSequentialAnswer) {
  detail::Counters total;
  for (const ObjectId seed : test_seeds(2000)) {
    const RandomModel model = RandomModel::draw(seed);
    const detail::Settings settings = draw_settings(model, seed);
    const KernelRun run = run_seeded(model, settings, seed);
    ASSERT_EQ(run.answer(), run_reference(model, settings).answer()) << "seed " << seed;
    total.combine(run.outcome.statistics);
    total.count("errors", run.error.empty() ? 0 : 1);
  }
  for (const char* path : {"rollbacks", "antimessages", "events_coasted", "events_certain",
                           "lazy_hits", "lazy_misses", "errors"}) {
    EXPECT_GT(total[path], 0) << path;
  }
}

TEST(RandomSchedules, RealThreadsGiveTheSequentialAnswer) {
  double rollbacks = 0;
  for (const ObjectId seed : test_seeds(300)) {
    const RandomModel model = RandomModel::draw(seed);
    const detail::Settings settings = draw_settings(model, seed);
    const KernelRun run = run_kernel(model, settings);
    ASSERT_EQ(run.answer(), run_reference(model, settings).answer()) << "seed " << seed;
    rollbacks += run.statistic("rollbacks");
  }
  EXPECT_GT(rollbacks, 0);
}

TEST(RandomSchedules, AnInterruptStopsAtACutThatTheSequentialEngineReaches) {
  int interrupted = 0;
  for (const ObjectId seed : test_seeds(300)) {
    RandomModel model = RandomModel::draw(seed);
    model.prints = 0.5;
    model.errors = 0;
    const auto schedule = seed % 4 != 0 ? std::optional<std::uint64_t>(seed) : std::nullopt;
    const InterruptedRun run =
        run_interrupted(model, draw_settings(model, seed), seed % 200, schedule);
    ASSERT_EQ(run.answer, run.sequential_answer) << "seed " << seed;
    interrupted += run.stopped_early ? 1 : 0;
  }
  EXPECT_GT(interrupted, 0);
}

TEST(RandomSchedules, ATightMemoryLimitOnlySlowsTheRun) {
  double retreats = 0;
  for (const ObjectId seed : test_seeds(200)) {
    RandomModel model = RandomModel::draw(seed);
    model.errors = 0;
    detail::Settings settings = draw_settings(model, seed);
    settings.partitions = std::min(settings.partitions, 6U);
    const KernelRun reference = run_reference(model, settings);
    settings.memory_limit_bytes =
        40'000 + 2 * static_cast<std::size_t>(reference.statistic("peak_kernel_bytes"));
    const KernelRun run = run_seeded(model, settings, seed);
    ASSERT_EQ(run.answer(), reference.answer()) << "seed " << seed;
    retreats += run.statistic("retreats");
  }
  EXPECT_GT(retreats, 0);
}

}  // namespace weft::test
