#include <gtest/gtest.h>

#include "support/random_model.hpp"

namespace weft::test {
namespace {

// For tools/soak.
void record_totals(const detail::Counters& total) {
  for (const char* name : {"events_committed", "rollbacks", "antimessages", "bets_lost"}) {
    testing::Test::RecordProperty(name, fmt::format("{:.0f}", total[name]));
  }
}

// A few seeds, replayed alone, need not take every path.
void expect_taken(const char* path, double times) {
  EXPECT_TRUE(times > 0 || test_seeds(100).size() < 100) << "no seed led to any " << path;
}

}  // namespace

TEST(RandomSchedules, EveryMixOfPoliciesGivesTheSequentialAnswer) {
  detail::Counters total;
  for (const ObjectId seed : test_seeds(2000)) {
    const RandomModel model = RandomModel::draw(seed);
    const detail::Settings settings = draw_settings(model, seed);
    const KernelRun run = run_seeded(model, settings, seed);
    const KernelRun reference = run_reference(model, settings);
    ASSERT_EQ(run.answer(), reference.answer()) << "seed " << seed;
    ASSERT_EQ(run.warnings, reference.warnings) << "seed " << seed;
    total.combine(run.outcome.statistics);
    total.count("warnings", run.warnings.size());
    total.count("errors", run.error.empty() ? 0 : 1);
  }
  for (const char* path : {"rollbacks", "antimessages", "events_coasted", "events_certain",
                           "lazy_hits", "lazy_misses", "warnings", "errors"}) {
    expect_taken(path, total[path]);
  }
  record_totals(total);
}

TEST(RandomSchedules, RealThreadsGiveTheSequentialAnswer) {
  detail::Counters total;
  for (const ObjectId seed : test_seeds(300)) {
    const RandomModel model = RandomModel::draw(seed);
    detail::Settings settings = draw_settings(model, seed);
    settings.adapt = seed % 3 == 0;
    detail::RunHooks hooks;
    hooks.adapt_seed = seed;
    const KernelRun run = run_kernel(model, settings, hooks);
    ASSERT_EQ(run.answer(), run_reference(model, settings).answer()) << "seed " << seed;
    total.count("runs", 1);
    total.count("runs that rolled back", run.outcome.statistics["rollbacks"] > 0 ? 1 : 0);
    total.combine(run.outcome.statistics);
  }
  // Threads that take turns after each event need no rollback, so no single run is sure of one.
  if (total["runs"] >= 90) {
    EXPECT_GT(total["runs that rolled back"], total["runs"] / 8);
  }
  for (const char* path : {"thread_changes", "bets_lost"}) expect_taken(path, total[path]);
  record_totals(total);
}

TEST(RandomSchedules, AnInterruptStopsAtACutThatTheSequentialEngineReaches) {
  int interrupted = 0;
  for (const ObjectId seed : test_seeds(300)) {
    RandomModel model = RandomModel::draw(seed);
    model.prints = 0.5;
    model.errors = 0;
    const auto schedule = seed % 4 != 0 ? std::optional<std::uint64_t>(seed) : std::nullopt;
    detail::Settings settings = draw_settings(model, seed);
    settings.adapt = seed % 2 == 1;
    const InterruptedRun run = run_interrupted(model, settings, seed % 200, schedule);
    ASSERT_EQ(run.answer, run.sequential_answer) << "seed " << seed;
    interrupted += run.stopped_early ? 1 : 0;
  }
  expect_taken("interrupt", interrupted);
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
    ASSERT_LE(run.statistic("retreats"), settings.partitions * (run.statistic("gvt_rounds") + 1))
        << "seed " << seed;
    retreats += run.statistic("retreats");
  }
  expect_taken("retreat", retreats);
}

}  // namespace weft::test
