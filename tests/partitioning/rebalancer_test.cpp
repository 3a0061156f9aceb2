#include <chrono>
#include <thread>

#include <gtest/gtest.h>

#include "support/script.hpp"

namespace weft::test {
namespace {

constexpr ObjectId spot_objects = 67;

// All notes go to the first `busy` objects. Each takes so long that a run spans several slices.
Script hot_spot(ObjectId busy, std::chrono::microseconds work) {
  return {spot_objects,
          [](Context& context, Notebook&) { context.send(context.self(), 0, Note("pass it on")); },
          [=](Context& context, Notebook& notebook, const std::string& text) {
            std::this_thread::sleep_for(work);
            Random& random = context.random();
            notebook.count = notebook.count * 31 + random();
            if (random.bernoulli(0.05)) context.print("{} {}", context.now(), notebook.count);
            context.send(random.below(busy), 1 + random.exponential(), Note(text));
          }};
}

detail::Settings spot_settings(const char* engine) {
  detail::Settings settings = eager_settings(2, 150);
  settings.engine = engine;
  settings.threads = 2;
  settings.partitioner = "auto";
  settings.time_warp.window.reset();
  return settings;
}

constexpr std::chrono::microseconds slow_work(200);

TEST(Rebalancer, AHotSpotIsSharedOutAndTheAnswerStands) {
  for (const auto engine : {"time-warp", "conditional-event"}) {
    const detail::Settings settings = spot_settings(engine);
    const KernelRun run = run_kernel(hot_spot(16, slow_work), settings);
    EXPECT_EQ(run.answer(), run_reference(hot_spot(16, {}), settings).answer());
    EXPECT_EQ(run.statistic("rebalanced"), 1);
    // In blocks, the second partition executes one event for each of its objects.
    EXPECT_GT(run.outcome.partitions[1]["events_committed"], 2 * spot_objects);
  }
}

// The second partition has nothing to do at first, and with this lookahead it promises that it
// will print nothing for the whole run. The first holds three quarters of the memory limit.
TEST(Rebalancer, WhatAnIdlePartitionPromisedAndABusyOneHeldMovesWithTheObjects) {
  const auto half_idle = [](std::chrono::microseconds work) -> Build {
    const Script script{64,
                        [](Context& context, Notebook&) {
                          if (context.self() >= 32) return;
                          context.send(context.self(), 1 + context.self() / 64.0, Note());
                          for (int i = 0; i < 170; ++i) context.send(context.self(), 1e6, Note());
                        },
                        [=](Context& context, Notebook&, const std::string&) {
                          std::this_thread::sleep_for(work);
                          context.print("{}", context.now());
                          context.send(context.self(), 1, Note());
                        }};
    return [=](Builder& builder) {
      script(builder);
      builder.lookahead(1000);
    };
  };
  for (const auto engine :
       {"time-warp", "null-message", "deadlock-recovery", "conditional-event"}) {
    detail::Settings settings = spot_settings(engine);
    settings.memory_limit_bytes = 1 << 20;
    const KernelRun run = run_kernel(half_idle(slow_work), settings);
    EXPECT_EQ(run.answer(), run_reference(half_idle({}), settings).answer());
    EXPECT_EQ(run.statistic("rebalanced"), 1);
  }
}

TEST(Rebalancer, ALayoutThatWasAskedForStands) {
  detail::Settings settings = spot_settings("time-warp");
  settings.partitioner = "block";
  settings.end_time = 50;
  const KernelRun run = run_kernel(hot_spot(16, slow_work), settings);
  EXPECT_EQ(run.statistic("rebalanced"), 0);
  EXPECT_EQ(run.outcome.partitions[1]["events_committed"], spot_objects / 2);
}

}  // namespace
}  // namespace weft::test
