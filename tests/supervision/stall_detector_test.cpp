#include "cli/supervision/stall_detector.hpp"

#include <gtest/gtest.h>

#include <array>
#include <functional>
#include <string>

#include <fmt/format.h>

namespace weft::detail {
namespace {

using Circumstances = StallDetector::Circumstances;
using HandlerAt = std::function<RunningHandler(std::uint32_t tick)>;

// What a detector decides, and when, if it samples one thread four times a second for 10 minutes.
// The circumstances hold from the second `from` on.
std::string decisions(const HandlerAt& handler_at, const Circumstances& circumstances,
                      std::uint32_t from = 0) {
  StallDetector detector;
  std::string text;
  for (std::uint32_t tick = 0; tick < 2400; ++tick) {
    const HandlerSample sample{&detector, handler_at(tick)};
    const auto stall =
        detector.observe(0.25, {&sample, 1}, tick > 4 * from ? circumstances : Circumstances{});
    if (!stall) continue;
    const char* actions[] = {"warn", "restart", "exit"};
    text += fmt::format("{} at {}; ", actions[static_cast<int>(stall->action)], tick / 4);
    if (stall->action != StallDetector::Stall::Action::warn) break;
  }
  return text;
}

RunningHandler stuck_in_order(std::uint32_t /*tick*/) { return {.key = {.time = 1}}; }
RunningHandler stuck_early(std::uint32_t /*tick*/) {
  return {.key = {.time = 1}, .is_early = true};
}

TEST(StallDetector, AStuckHandlerIsNamedOnceAndEndedOnlyWhenTheRunMustStop) {
  EXPECT_EQ(decisions(stuck_in_order, {.restart_cost = 0}), "warn at 5; ");
  EXPECT_EQ(decisions(stuck_in_order, {.is_signalled = true}), "exit at 3; ");
  EXPECT_EQ(decisions(stuck_in_order, {.is_signalled = true}, 60), "warn at 5; exit at 61; ");
  EXPECT_EQ(decisions(stuck_in_order, {.is_signalled = true, .will_save = true}),
            "warn at 5; exit at 10; ");
  EXPECT_EQ(decisions(stuck_in_order, {.is_out_of_time = true}), "warn at 5; exit at 30; ");
}

TEST(StallDetector, OneThatRanEarlyIsRestartedOnceWaitingHasCostAsMuch) {
  EXPECT_EQ(decisions(stuck_early, {}), "warn at 5; ");
  EXPECT_EQ(decisions(stuck_early, {.restart_cost = 0}), "warn at 5; restart at 30; ");
  EXPECT_EQ(decisions(stuck_early, {.restart_cost = 400}), "warn at 5; restart at 200; ");
}

TEST(StallDetector, HandlersThatAreAlwaysSlowAreLeftAlone) {
  const auto twenty_seconds_each = [](std::uint32_t tick) {
    const std::uint32_t event = tick / 80;
    return RunningHandler{.key = {.time = static_cast<Time>(event)}, .is_early = true};
  };
  EXPECT_EQ(decisions(twenty_seconds_each, {.is_signalled = true, .restart_cost = 0}, 30),
            "warn at 5; ");
}

TEST(StallDetector, AnIdleThreadIsNotStuckAndDoesNotHideALoop) {
  StallDetector detector;
  std::array<HandlerSample, 2> samples{};
  samples[0] = {&samples[0], {.has_returned = true, .key = {.time = 1}}};
  samples[1] = {&samples[1], {.object = 7, .has_returned = true, .key = {.time = 2}}};
  std::optional<StallDetector::Stall> stall;
  for (std::uint32_t& depth = samples[1].handler.key.depth; depth < 100 && !stall; ++depth) {
    stall = detector.observe(0.25, samples, {});
  }
  ASSERT_TRUE(stall);
  EXPECT_EQ(stall->kind, StallDetector::Stall::Kind::still_clock);
  EXPECT_EQ(stall->handler.object, 7U);
}

TEST(StallDetector, TheClockStandsStillOnlyIfZeroDelayEventsGrowDeeper) {
  const auto loop = [](std::uint32_t tick) {
    return RunningHandler{.key = {.time = 1, .depth = tick}};
  };
  const auto crowd = [](std::uint32_t tick) {
    return RunningHandler{.object = tick, .key = {.time = 1, .depth = tick % 3}};
  };
  EXPECT_EQ(decisions(loop, {}), "warn at 5; ");
  EXPECT_EQ(decisions(loop, {.is_signalled = true}), "exit at 3; ");
  EXPECT_EQ(decisions(crowd, {.is_signalled = true}), "");
}

}  // namespace
}  // namespace weft::detail
