#include <gtest/gtest.h>

#include "support/script.hpp"

namespace weft::test {
namespace {

// pGVT's estimates make nothing certain, so whatever is comes from the partitions' promises.
double certain_share_under_pgvt(std::uint32_t partitions, Time promised_lookahead) {
  const Script script{
      64, [](Context& context, Notebook&) { context.send(context.self(), 0, Note()); },
      [](Context& context, Notebook&, const std::string&) {
        context.send(context.random().below(64U), 1 + context.random().exponential(), Note());
      }};
  const Build build = [&](Builder& builder) {
    script(builder);
    builder.lookahead(promised_lookahead);
  };
  detail::Settings settings = eager_settings(partitions, 100);
  settings.time_warp.gvt = "pgvt";
  settings.time_warp.window = 0.5;
  const KernelRun run = run_seeded(build, settings, 1);
  EXPECT_EQ(run.answer(), run_reference(build, settings).answer());
  return run.statistic("events_certain") / run.statistic("events_committed");
}

TEST(SafeBound, PromisesAmongAFewPartitionsSpareMostEventsTheirHistory) {
  EXPECT_GT(certain_share_under_pgvt(2, 1), 0.5);
  EXPECT_EQ(certain_share_under_pgvt(2, 0), 0);
  EXPECT_EQ(certain_share_under_pgvt(9, 1), 0);
}

TEST(SafeBound, NeighboursAmongManyPartitionsSendPromisesToo) {
  const Script ring{
      96, [](Context& context, Notebook&) { context.send(context.self(), 0, Note()); },
      [](Context& context, Notebook&, const std::string&) {
        context.send((context.self() + 1) % 96, 1 + context.random().exponential(), Note());
      }};
  const Build build = [&](Builder& builder) {
    ring(builder);
    for (ObjectId id = 0; id < 96; ++id) builder.connect(id, (id + 1) % 96, 1);
  };
  detail::Settings settings = eager_settings(24, 100);
  settings.time_warp.gvt = "pgvt";
  settings.time_warp.window = 0.5;
  const KernelRun run = run_seeded(build, settings, 1);
  EXPECT_EQ(run.answer(), run_reference(build, settings).answer());
  EXPECT_GT(run.statistic("events_certain"), 0.9 * run.statistic("events_committed"));
}

TEST(SafeBound, AnIdlePartitionWithAFarBoundDoesNotPutOffAnInterrupt) {
  const Script script{2,
                      [](Context& context, Notebook&) {
                        if (context.self() == 0) context.send(0, 1, Note());
                      },
                      [](Context& context, Notebook&, const std::string&) {
                        context.print("{}", context.now());
                        context.send(0, 1, Note());
                      }};
  const Build build = [&](Builder& builder) {
    script(builder);
    builder.lookahead(1e9);
  };
  const InterruptedRun run = run_interrupted(build, eager_settings(2, 1e6), 10, 1);
  EXPECT_TRUE(run.stopped_early);
  EXPECT_EQ(run.answer, run.sequential_answer);
}

}  // namespace
}  // namespace weft::test
