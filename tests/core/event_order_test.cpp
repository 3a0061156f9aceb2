#include <gtest/gtest.h>

#include "core/envelope.hpp"
#include "support/script.hpp"

namespace weft::test {
namespace event_order {

using Lines = std::vector<std::string>;

struct Send {
  ObjectId from;
  std::string on;  // the note that prompts it; empty for initialize
  ObjectId to;
  Time delay;
  std::string text;
  std::int16_t priority = 0;
};

// The notes that object 0 executes, in order.
Lines order_of(const std::vector<Send>& sends) {
  const auto act = [sends](Context& context, Notebook&, const std::string& text) {
    if (context.self() == 0 && !text.empty()) context.print("{}", text);
    for (const Send& send : sends) {
      if (send.from != context.self() || send.on != text) continue;
      context.send(send.to, send.delay, Note(send.text), {send.priority});
    }
  };
  const auto start = [act](Context& context, Notebook& notebook) { act(context, notebook, ""); };
  return run_everywhere(Script{3, start, act}).lines;
}

TEST(EventOrder, TimeComesBeforePriority) {
  EXPECT_EQ(order_of({{1, "", 0, 2, "late", -5}, {2, "", 0, 1, "early", 5}}),
            (Lines{"early", "late"}));
}

TEST(EventOrder, PriorityIsSignedAndLowerRunsFirst) {
  EXPECT_EQ(
      order_of(
          {{0, "", 0, 1, "most", 32767}, {1, "", 0, 1, "usual"}, {2, "", 0, 1, "least", -32768}}),
      (Lines{"least", "usual", "most"}));
}

TEST(EventOrder, PriorityComesBeforeDepth) {
  EXPECT_EQ(order_of({{0, "", 0, 1, "shallow", 1}, {1, "", 1, 1, "a"}, {1, "a", 0, 0, "deep"}}),
            (Lines{"deep", "shallow"}));
}

TEST(EventOrder, DepthComesBeforeSender) {
  EXPECT_EQ(order_of({{1, "", 1, 1, "a"},
                      {1, "a", 1, 0, "b"},
                      {1, "b", 0, 0, "depth 2"},
                      {2, "", 2, 1, "c"},
                      {2, "c", 0, 0, "depth 1"}}),
            (Lines{"depth 1", "depth 2"}));
}

TEST(EventOrder, DepthStartsAgainAtAHigherPriority) {
  EXPECT_EQ(order_of({{1, "", 1, 1, "a"},
                      {1, "a", 1, 0, "b"},
                      {1, "b", 0, 0, "from 1", 1},
                      {2, "", 2, 1, "c"},
                      {2, "c", 0, 0, "from 2", 1}}),
            (Lines{"from 1", "from 2"}));
}

TEST(EventOrder, SendTimeComesBeforeSender) {
  EXPECT_EQ(order_of({{1, "", 1, 2, "a"},
                      {1, "a", 0, 1, "sent at 2"},
                      {2, "", 2, 1, "b"},
                      {2, "b", 0, 2, "sent at 1"}}),
            (Lines{"sent at 1", "sent at 2"}));
}

TEST(EventOrder, SenderComesBeforeTheCountOfSends) {
  EXPECT_EQ(
      order_of({{2, "", 0, 1, "2 first"}, {1, "", 0, 1, "1 first"}, {1, "", 0, 1, "1 again"}}),
      (Lines{"1 first", "1 again", "2 first"}));
}

TEST(EventOrder, SendsAreCountedAcrossTheEventsOfOneInstant) {
  EXPECT_EQ(order_of({{1, "", 1, 1, "a"},
                      {1, "", 1, 1, "b"},
                      {1, "a", 0, 1, "z"},
                      {1, "a", 0, 1, "y"},
                      {1, "b", 0, 1, "x"}}),
            (Lines{"z", "y", "x"}));
}

TEST(EventOrder, AZeroDelayEventTakesItsCausesPriorityIfThatIsLarger) {
  EXPECT_EQ(order_of({{1, "", 1, 1, "a", 3},
                      {1, "a", 0, 0, "effect", -9},
                      {2, "", 0, 1, "peer", 3},
                      {2, "", 0, 1, "later", 4}}),
            (Lines{"peer", "effect", "later"}));
}

TEST(EventOrder, ADelayLostToRoundingIsAZeroDelay) {
  EXPECT_EQ(order_of({{1, "", 1, 1, "a"}, {1, "a", 0, 1e-30, "effect", -1}, {2, "", 0, 1, "peer"}}),
            (Lines{"peer", "effect"}));
}

TEST(EventOrder, SendsInInitializeKeepTheirPriorityAndHaveNoDepth) {
  EXPECT_EQ(order_of({{0, "", 0, 0, "a"},
                      {0, "a", 0, 0, "effect"},
                      {2, "", 0, 0, "b"},
                      {2, "", 0, 0, "urgent", -1}}),
            (Lines{"urgent", "a", "b", "effect"}));
}

TEST(EventOrder, ARunCoversTimesBelowItsEnd) {
  const Script script{
      2, [](Context& context, Notebook&) { context.send(0, 4 + context.self(), Note("x")); }};
  const KernelRun run = run_everywhere(script, 5);
  EXPECT_EQ(run.lines, Lines{"4 0 x"});
  EXPECT_EQ(run.outcome.stop_reason, detail::StopReason::end_time);
  EXPECT_EQ(run.outcome.final_time, 4);
}

TEST(EventOrder, AKeysOlderUseRunsFirstEvenWhereSerialsWrap) {
  detail::Envelope older{};
  detail::Envelope newer{};
  older.serial = UINT32_MAX - 2;
  newer.serial = 3;
  EXPECT_TRUE(runs_before(older, newer));
  EXPECT_FALSE(runs_before(newer, older));
}

}  // namespace event_order
}  // namespace weft::test
