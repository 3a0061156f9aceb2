#include <gtest/gtest.h>
#include <sys/resource.h>

#include <chrono>
#include <thread>

#include "base/sanitizers.hpp"
#include "support/script.hpp"

namespace weft::test {
namespace {

// Eight objects pass notes at random, with no lookahead. At the start each one's note to its
// neighbour falls between two of the neighbour's own events.
Script prone_to_roll_back() {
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
  const Script script = prone_to_roll_back();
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
  const Script script = prone_to_roll_back();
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
  EXPECT_THROW(run_kernel(prone_to_roll_back(), settings, hooks), std::length_error);
}

TEST(PoolScheduler, SlowHandlersAreInterruptedWithinAFewEventsOnEveryEngine) {
  for (const auto engine :
       {"sequential", "time-warp", "null-message", "deadlock-recovery", "conditional-event"}) {
    std::atomic<bool> interrupt = false;
    std::atomic<int> events = 0;
    const Script script{64,
                        [](Context& context, Notebook&) {
                          context.send(context.self(), context.random().uniform(), Note());
                        },
                        [&](Context& context, Notebook&, const std::string&) {
                          std::this_thread::sleep_for(std::chrono::milliseconds(2));
                          if (++events == 10) interrupt = true;
                          context.send(context.self(), 1, Note());
                        }};
    detail::Settings settings = eager_settings(2, 20);
    settings.engine = engine;
    detail::RunHooks hooks;
    hooks.interrupt = &interrupt;
    const KernelRun run = run_kernel(
        [&](Builder& builder) {
          script(builder);
          builder.lookahead(1);
        },
        settings, hooks);
    EXPECT_EQ(run.outcome.stop_reason, detail::StopReason::interrupted) << engine;
    EXPECT_LT(run.statistic("events_committed"), 128) << engine;
  }
}

[[gnu::noinline]] void use_six_megabytes_of_stack() {
  volatile char frame[6 << 20];
  for (long i = sizeof frame - 1; i >= 0; i -= 4096) frame[i] = 1;
}

// Each of the two handlers waits for the other, so one of them runs on a worker.
TEST(PoolScheduler, AWorkerHasTheStackOfTheMainThread) {
  rlimit stack{};
  getrlimit(RLIMIT_STACK, &stack);
  if (WEFT_TSAN || stack.rlim_cur < (8 << 20)) GTEST_SKIP() << "the main thread's stack is small";
  std::atomic<int> arrived = 0;
  const Script script{2,
                      [](Context& context, Notebook&) { context.send(context.self(), 0, Note()); },
                      [&](Context&, Notebook&, const std::string&) {
                        for (++arrived; arrived < 2;) std::this_thread::yield();
                        use_six_megabytes_of_stack();
                      }};
  EXPECT_EQ(run_kernel(script, eager_settings(2)).statistic("events_committed"), 2);
}

}  // namespace
}  // namespace weft::test
