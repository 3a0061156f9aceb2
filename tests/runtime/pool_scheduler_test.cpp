#include <gtest/gtest.h>

#include "support/script.hpp"

namespace weft::test {
namespace {

// Eight objects pass notes at random. At the start each one's note to its neighbour falls between
// two of the neighbour's own events. The first partition to step has heard from nobody, so it runs
// both and must roll back, however the threads are scheduled.
Script certain_to_roll_back() {
  return {8,
          [](Context& context, Notebook&) {
            context.send(context.self(), 0, Note("trip"));
            context.send(context.self(), 0.002, Note("pass"));
          },
          [](Context& context, Notebook& notebook, const std::string& text) {
            Random& random = context.random();
            notebook.count = notebook.count * 31 + random();
            if (random.bernoulli(0.05)) context.print("{} {}", context.now(), notebook.count);
            if (text == "trip") {
              context.send((context.self() + 1) % 8, 0.001, Note("pass"));
            } else {
              context.send(notebook.count % 8, random.exponential(), Note("pass"));
            }
          }};
}

TEST(PoolScheduler, EveryThreadCountAndStatePeriodGivesOneAnswerInRunsThatRollBack) {
  const Script script = certain_to_roll_back();
  detail::Settings settings = eager_settings(2, 300);
  settings.time_warp.window.reset();
  const std::string answer = run_reference(script, settings).answer();
  for (const auto& [threads, partitions] : {std::pair{1U, 2U}, {2U, 2U}, {2U, 8U}, {8U, 8U}}) {
    for (const std::optional<std::uint32_t> period : {{1U}, {7U}, std::optional<std::uint32_t>()}) {
      SCOPED_TRACE(fmt::format("{} threads, period {}", threads, period.value_or(0)));
      settings.threads = threads;
      settings.partitions = partitions;
      settings.time_warp.state_period = period;
      const KernelRun run = run_kernel(script, settings);
      EXPECT_EQ(run.answer(), answer);
      EXPECT_GT(run.statistic("rollbacks"), 0);
      EXPECT_TRUE(period != 7U || run.statistic("events_coasted") > 0);
    }
  }
}

TEST(PoolScheduler, MoreThreadsAndPartitionsThanCoresOrObjectsFinish) {
  const Script script = certain_to_roll_back();
  for (const auto& [threads, partitions] : {std::pair{32U, 32U}, {32U, 3U}, {3U, 200U}}) {
    detail::Settings settings = eager_settings(partitions, 20);
    settings.threads = threads;
    settings.time_warp.window.reset();
    EXPECT_EQ(run_kernel(script, settings).answer(), run_reference(script, settings).answer());
  }
}

TEST(PoolScheduler, AnExceptionFromAHookStopsEveryThreadAndReachesTheCaller) {
  detail::Settings settings = eager_settings(8);
  settings.threads = 8;
  settings.time_warp.window.reset();
  detail::RunHooks hooks;
  hooks.line = [](std::string_view) { throw std::length_error("the disk is full"); };
  EXPECT_THROW(run_kernel(certain_to_roll_back(), settings, hooks), std::length_error);
}

}  // namespace
}  // namespace weft::test
