#include <gtest/gtest.h>

#include "support/script.hpp"

namespace weft::test {
namespace timers {

using Lines = std::vector<std::string>;

// Object 0 has a timer for `due`. Object 1 waits until `when` and then tells it to cancel, twice.
Script cancelling(Time due, Time when, Priority priority = {}) {
  return {2,
          [=](Context& context, Notebook& notebook) {
            if (context.self() == 0) notebook.timer = context.start_timer(due, Note("ring"), {1});
            if (context.self() == 1) context.send(1, when, Note("go"), priority);
          },
          [](Context& context, Notebook& notebook, const std::string& text) {
            if (text == "go") {
              context.send(0, 0, Note("cancel"));
              context.send(0, 0, Note("cancel"));
            }
            if (text == "cancel") context.cancel(notebook.timer);
            if (text == "ring") Script::print_note(context, notebook, text);
          }};
}

TEST(Timers, ACancelledTimerIsInNoCountOrFinalTime) {
  const KernelRun run = run_everywhere(cancelling(9, 2));
  EXPECT_EQ(run.lines, Lines{});
  EXPECT_EQ(run.statistic("events_committed"), 3);
  EXPECT_EQ(run.outcome.final_time, 2);
}

TEST(Timers, ACancelledTimerPastTheEndLeavesTheRunDrained) {
  EXPECT_EQ(run_everywhere(cancelling(9, 2), 5).outcome.stop_reason, detail::StopReason::drained);
  EXPECT_EQ(run_everywhere(cancelling(9, 6), 5).outcome.stop_reason, detail::StopReason::end_time);
}

TEST(Timers, PriorityOneFiresAfterTheZeroDelayChainsOfItsInstant) {
  EXPECT_EQ(run_everywhere(cancelling(3, 3)).lines, Lines{});
}

TEST(Timers, CancellingAFiredTimerDoesNothing) {
  const KernelRun run = run_everywhere(cancelling(3, 3, {2}));
  EXPECT_EQ(run.lines, Lines{"3 0 ring"});
  EXPECT_EQ(run.statistic("events_committed"), 4);
}

TEST(Timers, ATimerCountsAsASendAndAnEmptyHandleCancelsNothing) {
  const Script script{1, [](Context& context, Notebook&) {
                        context.send(0, 1, Note("a"));
                        context.start_timer(1, Note("b"));
                        context.cancel(context.start_timer(1, Note("c")));
                        context.send(0, 1, Note("d"));
                        context.cancel(Timer());
                      }};
  EXPECT_EQ(run_everywhere(script).lines, (Lines{"1 0 a", "1 0 b", "1 0 d"}));
}

}  // namespace timers
}  // namespace weft::test
