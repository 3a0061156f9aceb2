#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "base/machine.hpp"
#include "core/running_handler.hpp"
#include "support/script.hpp"

namespace weft::test::measured_adapter {

constexpr ObjectId objects = 67;
constexpr std::chrono::microseconds slow_work(200);

// All notes go to the first 16 objects. A handler sleeps, so its cost does not depend on the
// machine.
Script hot_spot(std::chrono::microseconds work) {
  return {objects,
          [](Context& context, Notebook&) { context.send(context.self(), 0, Note("pass it on")); },
          [=](Context& context, Notebook& notebook, const std::string& text) {
            std::this_thread::sleep_for(work);
            Random& random = context.random();
            notebook.count = notebook.count * 31 + random();
            if (random.bernoulli(0.05)) context.print("{} {}", context.now(), notebook.count);
            context.send(random.below(16U), 1 + random.exponential(), Note(text));
          }};
}

Build with_lookahead(const Script& script) {
  return [=](Builder& builder) {
    script(builder);
    builder.lookahead(1);
  };
}

detail::Settings spot_settings(const char* engine) {
  detail::Settings settings = eager_settings(2, 100);
  settings.engine = engine;
  settings.partitioner = "auto";
  settings.time_warp.window.reset();
  return settings;
}

TEST(MeasuredAdapter, AHotSpotIsSharedOutOnEveryEngineAndTheAnswerStands) {
  for (const auto engine :
       {"time-warp", "null-message", "deadlock-recovery", "conditional-event"}) {
    const detail::Settings settings = spot_settings(engine);
    const KernelRun run = run_kernel(with_lookahead(hot_spot(slow_work)), settings);
    EXPECT_EQ(run.answer(), run_reference(with_lookahead(hot_spot({})), settings).answer());
    EXPECT_EQ(run.statistic("rebalanced"), 1) << engine;
    EXPECT_EQ(run.statistic("thread_changes"), 0) << engine;
    // In blocks, the second partition executes one event for each of its objects.
    EXPECT_GT(run.outcome.partitions[1]["events_committed"], 2 * objects) << engine;
  }
}

TEST(MeasuredAdapter, ALayoutThatWasAskedForStands) {
  detail::Settings settings = spot_settings("time-warp");
  settings.partitioner = "block";
  settings.end_time = 50;
  const KernelRun run = run_kernel(hot_spot(slow_work), settings);
  EXPECT_EQ(run.statistic("rebalanced"), 0);
  EXPECT_EQ(run.outcome.partitions[1]["events_committed"], objects / 2);
}

TEST(MeasuredAdapter, ARunStartsOnOneThreadAndTriesMoreWithItsOwnPlacementOrANamedOne) {
  if (detail::usable_cores() < 2) GTEST_SKIP() << "one core";
  for (const char* partitioner : {"auto", "round-robin"}) {
    detail::Settings settings = spot_settings("time-warp");
    settings.adapt = true;
    settings.partitioner = partitioner;
    settings.end_time = 200;
    const KernelRun run = run_kernel(with_lookahead(hot_spot(slow_work)), settings);
    EXPECT_EQ(run.answer(), run_reference(with_lookahead(hot_spot({})), settings).answer());
    ASSERT_GE(run.outcome.threads_over_time.size(), 2U);
    EXPECT_EQ(run.outcome.threads_over_time[0].threads, 1U);
    EXPECT_EQ(run.outcome.threads_over_time[1].threads, 2U);
    EXPECT_GT(run.outcome.partitions[1]["events_committed"], 0);
  }
}

TEST(MeasuredAdapter, OnlyARunThatChoosesItsThreadsBetsOnAnUndeclaredLookahead) {
  if (detail::usable_cores() < 2) GTEST_SKIP() << "one core";
  std::atomic<bool> has_bet = false;
  const auto pass_on = [](Context& context, Notebook&) {
    context.send(context.random().below(256U), 1 + context.random().uniform() / 8, Note());
  };
  const auto scattering = [&](std::chrono::microseconds work) {
    return Script{256, pass_on,
                  [&, work](Context& context, Notebook& notebook, const std::string&) {
                    const auto handler = detail::own_handler();
                    if (handler && handler->is_only_in_bet) has_bet = true;
                    std::this_thread::sleep_for(work);
                    pass_on(context, notebook);
                  }};
  };
  detail::Settings settings = spot_settings("time-warp");
  settings.end_time = 16;
  for (const bool adapts : {true, false}) {
    settings.adapt = adapts;
    const KernelRun run = run_kernel(scattering(slow_work / 4), settings);
    EXPECT_EQ(run.answer(), run_reference(scattering({}), settings).answer());
    EXPECT_EQ(has_bet.exchange(false), adapts) << run.outcome.threads_reason;
    EXPECT_EQ(run.statistic("bets_lost"), 0);
  }
}

TEST(MeasuredAdapter, ARunThatNeverLeavesOneThreadStillHasTheEnginesStatistics) {
  detail::Settings settings = spot_settings("time-warp");
  settings.adapt = true;
  settings.end_time = 0.5;
  const KernelRun run = run_kernel(
      Script{2, [](Context& context, Notebook&) { context.send(0, 0, Note()); }}, settings);
  EXPECT_EQ(run.statistic("mean_threads"), 1);
  EXPECT_TRUE(run.outcome.statistics.all().contains("events_undone"));
  EXPECT_FALSE(run.outcome.threads_reason.empty());
}

}  // namespace weft::test::measured_adapter
