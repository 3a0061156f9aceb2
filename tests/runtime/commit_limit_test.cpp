#include "runtime/commit_limit.hpp"

#include <gtest/gtest.h>

#include "support/script.hpp"

namespace weft::test::commit_limit {

TEST(CommitLimit, LiesAsFarAheadAsTheSlowestPartitionGetsInTheLeadTime) {
  detail::CommitLimit limit;
  limit.begin(0, 1);
  EXPECT_GT(limit.time(), 0);
  limit.advance(10, 1, 3);
  limit.advance(20, 1, 3);
  EXPECT_DOUBLE_EQ(limit.time(), 50);
  limit.advance(1e9, 1, 3);
  EXPECT_DOUBLE_EQ(limit.time(), 1e9 + 30) << "a jump over an idle stretch is no pace";
}

// Object 0 ticks for ever. Object 1, which nobody sends to, has one event near the end.
TEST(CommitLimit, AnEventInTheFarFutureDoesNotPutOffACutOnAnyEngine) {
  const Script script{2,
                      [](Context& context, Notebook&) {
                        context.send(context.self(), context.self() == 0 ? 1 : 9e8, Note());
                      },
                      [](Context& context, Notebook&, const std::string&) {
                        context.print("{}", context.now());
                        if (context.now() > 1e7) throw std::runtime_error("no cut came");
                        context.send(context.self(), 1, Note());
                      }};
  const Build build = [&](Builder& builder) {
    script(builder);
    builder.lookahead(1e9);
  };
  for (const auto engine :
       {"time-warp", "null-message", "deadlock-recovery", "conditional-event"}) {
    for (const std::optional<std::uint64_t> seed : {std::optional<std::uint64_t>(), {1}}) {
      detail::Settings settings = eager_settings(2, 1e9);
      settings.engine = engine;
      const InterruptedRun run = run_interrupted(build, settings, 10, seed);
      EXPECT_TRUE(run.stopped_early) << engine;
      EXPECT_EQ(run.answer, run.sequential_answer) << engine;
    }
  }
}

TEST(Progress, ShowsTheTimeCommittedWhileTheOnlyEventIsBetweenPartitions) {
  const Script rally{2,
                     [](Context& context, Notebook&) {
                       if (context.self() == 0) context.send(1, 1, Note());
                     },
                     [](Context& context, Notebook&, const std::string&) {
                       context.send(1 - context.self(), 1, Note());
                     }};
  detail::RunHooks hooks;
  hooks.schedule_seed = 1;
  int calls = 0;
  hooks.progress = [&](const detail::Progress& progress) {
    ++calls;
    EXPECT_LE(progress.time, static_cast<double>(progress.events_processed) + 1);
  };
  run_kernel(rally, eager_settings(2, 1000), hooks);
  EXPECT_GT(calls, 10);
}

}  // namespace weft::test::commit_limit
