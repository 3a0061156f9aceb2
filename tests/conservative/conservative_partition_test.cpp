#include <gtest/gtest.h>

#include <climits>

#include "conservative/messages.hpp"
#include "conservative/relay_network.hpp"

namespace weft::test {

class AnyConservativeEngine : public testing::TestWithParam<std::string> {
 protected:
  static KernelRun run(const RelayNetwork& network, std::uint64_t seed = 1) {
    return run_checked(network, network.settings(GetParam()), seed);
  }
};

TEST_P(AnyConservativeEngine, CrossesAnIdleStretchWithoutCrawling) {
  const KernelRun run = this->run(
      {{{.to = {1}, .starts = 0, .hops = 5}, {.to = {2}, .starts = 1e9, .hops = 5}, {.to = {0}}}});
  EXPECT_EQ(run.outcome.final_time, 1e9 + 5);
  EXPECT_LT(run.statistic("batches"), 5000);
}

TEST_P(AnyConservativeEngine, AdvancesWhenTheLookaheadIsLostInRounding) {
  const KernelRun run = this->run({{{.to = {1}, .starts = 1e17, .hops = 50}, {.to = {0}}}});
  EXPECT_EQ(run.outcome.final_time, 1e17);
  EXPECT_EQ(run.statistic("events_committed"), 51);
}

TEST_P(AnyConservativeEngine, AdvancesWhenGroupingClosesACycleWithNoLookahead) {
  const RelayNetwork chain{
      {{.to = {1}, .delay = 0, .declared = 0, .starts = 0, .hops = 2, .ticks = 100},
       {.to = {2}, .delay = 0, .declared = 0},
       {}}};
  detail::Settings settings = chain.settings(GetParam());
  settings.partitions = 2;
  settings.partitioner = "round-robin";
  EXPECT_EQ(run_checked(chain, settings).statistic("remote_messages"), 200);
}

TEST_P(AnyConservativeEngine, RunsWithMorePartitionsThanObjects) {
  const RelayNetwork ring{{{.to = {1}, .starts = 0, .hops = 20}, {.to = {0}}}};
  detail::Settings settings = ring.settings(GetParam());
  settings.partitions = 300;
  EXPECT_EQ(run_checked(ring, settings).statistic("events_committed"), 21);
}

TEST_P(AnyConservativeEngine, CatchesAnEventBelowItsChannelsClock) {
  // The first object's earliest_output promises a delay of 5000, and it sends with 1.
  const RelayNetwork liar{{{.to = {1}, .own_lookahead = 5000, .starts = 0, .ticks = 1000}, {}}};
  const KernelRun run = run_seeded(liar, liar.settings(GetParam()), 1);
  EXPECT_TRUE(run.error.starts_with("object 0, at time ")) << run.error;
  EXPECT_NE(run.error.find("below its channel's clock"), std::string::npos) << run.error;
}

// The second object's clock is not the least, so the event would still be executed in its turn.
TEST_P(AnyConservativeEngine, TheAuditLooksAtEachChannelsOwnClock) {
  const RelayNetwork liar{{{.to = {2}, .starts = 0, .hops = 0, .ticks = 100'000, .prints = false},
                           {.to = {2}, .own_lookahead = 1e7, .starts = 1e6, .ticks = 200},
                           {}}};
  detail::Settings settings = liar.settings(GetParam());
  EXPECT_TRUE(run_seeded(liar, settings, 1).error.starts_with("object 1, at time "));
  settings.audit = false;
  EXPECT_EQ(run_checked(liar, settings).error, "");
}

TEST_P(AnyConservativeEngine, AFastSourceDoesNotBuryASlowReceiver) {
  // The receiver shares a cycle that allows it only one unit of time for each exchange.
  const RelayNetwork network{{{.to = {1}, .starts = 0, .ticks = 3000, .prints = false},
                              {.to = {2}, .prints = false},
                              {.to = {1}, .starts = 0, .hops = 3000, .prints = false}}};
  detail::Settings settings = network.settings(GetParam());
  settings.memory_limit_bytes = 50'000;
  EXPECT_GT(run_checked(network, settings).statistic("channel_stalls"), 0);
}

TEST_P(AnyConservativeEngine, APartitionThatRunsAheadDoesNotPileUpOutput) {
  const RelayNetwork network{{{.starts = 0, .ticks = 5000},
                              {.to = {2}, .prints = false},
                              {.to = {1}, .starts = 0, .hops = 5000, .prints = false}}};
  detail::Settings settings = network.settings(GetParam());
  settings.memory_limit_bytes = 100'000;
  EXPECT_EQ(run_checked(network, settings).lines.size(), 5001);
}

TEST_P(AnyConservativeEngine, AnErrorEndsTheRunThoughAnotherPartitionCouldGoOnForEver) {
  const KernelRun run = this->run({{{.starts = 0, .ticks = INT_MAX, .prints = false},
                                    {.to = {2}, .fails_at = 30},
                                    {.to = {1}, .delay = 3, .starts = 0, .hops = 100}}});
  EXPECT_TRUE(run.error.ends_with("worn out")) << run.error;
}

TEST_P(AnyConservativeEngine, EventsPastTheEndAreKeptWhateverTheCapacity) {
  const RelayNetwork network{
      {{.to = {1}, .delay = 5000, .declared = 5000, .starts = 0, .ticks = 3000}, {}}};
  detail::Settings settings = network.settings(GetParam());
  settings.null_message.channel_capacity = 1;
  settings.end_time = 4000;
  const KernelRun run = run_checked(network, settings);
  EXPECT_EQ(run.outcome.stop_reason, detail::StopReason::end_time);
  EXPECT_EQ(run.statistic("remote_messages"), 3000);
}

// With so many channels, both ends forget the idle ones. The memory limit sets the capacity.
TEST_P(AnyConservativeEngine, ManyNarrowChannelsLoseNoEventThatWaitsForRoom) {
  constexpr ObjectId size = detail::few_channels + 8;
  RelayNetwork network{std::vector<Relay>(size, {.prints = false})};
  for (ObjectId from = 0; from < size; ++from) {
    for (ObjectId i = 0; i < 2 * size; ++i) network.relays[from].to.push_back(i % size);
    network.relays[from].starts = from;
    network.relays[from].ticks = 5;
  }
  detail::Settings settings = network.settings(GetParam());
  settings.memory_limit_bytes = 2 << 20;
  const KernelRun run = run_checked(network, settings);
  EXPECT_EQ(run.error, "");
  EXPECT_EQ(run.statistic("peak_channel_events"), 1);
  EXPECT_GT(run.statistic("channel_stalls"), 0);
}

TEST_P(AnyConservativeEngine, LookaheadSavesMessagesWhetherDeclaredOrGivenByTheObjects) {
  const auto batches = [](Time declared, Time own) {
    Relay relay{.delay = 50, .declared = declared, .own_lookahead = own, .ticks = 1000};
    RelayNetwork pair{{relay, relay}};
    for (const ObjectId id : {0U, 1U}) {
      pair.relays[id].to = {1 - id};
      pair.relays[id].starts = 0;
    }
    return run(pair).statistic("batches");
  };
  const double with_little = batches(0.5, 0);
  EXPECT_LT(10 * batches(50, 0), with_little);
  EXPECT_LT(10 * batches(0.5, 50), with_little);
}

INSTANTIATE_TEST_SUITE_P(, AnyConservativeEngine, conservative_engines, name_of_engine);

// A token that goes round two objects with no lookahead, while a third has a far later event.
static const RelayNetwork instant_ring{{{.to = {1}, .declared = 0, .starts = 0, .hops = 40},
                                        {.to = {0}, .declared = 0},
                                        {.to = {0}, .declared = 0, .starts = 100, .hops = 0}}};

TEST(DeadlockRecovery, BreaksADeadlockForEachEventThatNothingMakesSafe) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const KernelRun run =
        run_checked(instant_ring, instant_ring.settings("deadlock-recovery"), seed);
    EXPECT_EQ(run.statistic("deadlocks_broken"), 41);
    EXPECT_GT(run.statistic("marker_rounds"), 41);
  }
}

TEST(DeadlockRecovery, APipelineDoesNotDeadlock) {
  const RelayNetwork line{{{.to = {1}, .starts = 0, .hops = 2, .ticks = 500}, {.to = {2}}, {}}};
  const KernelRun run = run_checked(line, line.settings("deadlock-recovery"));
  EXPECT_EQ(run.statistic("events_committed"), 1500);
  EXPECT_EQ(run.statistic("deadlocks_broken"), 0);
}

TEST(ConditionalEvent, TakesAFewRoundsForEachEventWhenThereIsNoLookahead) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const KernelRun run =
        run_checked(instant_ring, instant_ring.settings("conditional-event"), seed);
    EXPECT_GT(run.statistic("conditional_rounds"), 40);
    EXPECT_LT(run.statistic("conditional_rounds"), 4 * 41);
  }
}

}  // namespace weft::test
