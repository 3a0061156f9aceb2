#include <gtest/gtest.h>

#include "support/random_model.hpp"

namespace weft::test::seeded_adapter {

TEST(SeededAdapter, MovesAtRandomCutsLeaveTheAnswerAlone) {
  detail::Counters total;
  for (const ObjectId seed : test_seeds(600)) {
    const RandomModel model = RandomModel::draw(seed);
    detail::Settings settings = draw_settings(model, seed);
    settings.adapt = true;
    settings.partitions = std::min(settings.partitions, 9U);
    if (seed % 5 == 0) settings.engine = seed % 10 == 0 ? "conditional-event" : "deadlock-recovery";
    for (ObjectId id = seed % 7; seed % 3 == 0 && id < model.objects; id += 4) {
      settings.time_warp.never_speculated.push_back(id);
    }
    detail::RunHooks hooks;
    hooks.schedule_seed = seed;
    if (seed % 2 == 0) {
      settings.checkpoint.every = 7;
      hooks.save = [&](const detail::Cut&) { total.count("checkpoints", 1); };
    }
    detail::Progress shown;
    hooks.progress = [&](const detail::Progress& progress) {
      EXPECT_GE(progress.events_committed, shown.events_committed) << "seed " << seed;
      EXPECT_GE(progress.time, shown.time) << "seed " << seed;
      shown = progress;
    };
    const KernelRun run = run_kernel(model, settings, hooks);
    ASSERT_EQ(run.answer(), run_reference(model, settings).answer()) << "seed " << seed;

    ASSERT_EQ(run.statistic("events_processed") - run.statistic("events_undone"),
              run.statistic("events_committed"))
        << "seed " << seed;

    total.combine(run.outcome.statistics);
    if (model.timers > 0 && model.prints > 0)
      total.add("lost bets with timers and lines", run.statistic("bets_lost"));
    if (hooks.save) total.add("lost bets with checkpoints", run.statistic("bets_lost"));
    const double moves = run.statistic("thread_changes") + run.statistic("rebalancings");
    if (model.timers > 0) total.add("moves with timers", moves);
    if (model.prints > 0) total.add("moves with lines", moves);
    if (run.statistic("lazy_hits") > 0) total.add("moves with lazy cancellation", moves);
    if (hooks.save) total.add("moves with checkpoints", moves);
  }
  for (const char* path : {"thread_changes", "rebalancings", "rollbacks", "events_waited",
                           "checkpoints", "moves with timers", "moves with lines",
                           "moves with lazy cancellation", "moves with checkpoints",
                           "lost bets with timers and lines", "lost bets with checkpoints"}) {
    EXPECT_TRUE(total[path] > 0 || test_seeds(100).size() < 100) << "no seed led to any " << path;
  }
  for (const char* name : {"events_committed", "rollbacks", "antimessages", "bets_lost"}) {
    RecordProperty(name, fmt::format("{:.0f}", total[name]));
  }
}

}  // namespace weft::test::seeded_adapter
