#include <gtest/gtest.h>

#include "conservative/relay_network.hpp"

namespace weft::test {

using detail::NullPolicy;

static KernelRun run_null_messages(const RelayNetwork& network, NullPolicy policy,
                                   std::uint32_t capacity = 1024, std::uint64_t seed = 1) {
  detail::Settings settings = network.settings("null-message");
  settings.null_message = {policy, capacity};
  return run_checked(network, settings, seed);
}

// Two paths that part and meet again, and a way back from where they meet.
TEST(NullMessage, ChannelsNeverHoldMoreThanTheirCapacityAndDoNotDeadlock) {
  const RelayNetwork network{{{.to = {1, 1, 1, 2}, .starts = 0, .hops = 4, .ticks = 20},
                              {.to = {3}, .delay = 30},
                              {.to = {3}},
                              {.to = {0}}}};
  for (const NullPolicy policy : {NullPolicy::eager, NullPolicy::timeout, NullPolicy::demand}) {
    for (const std::uint32_t capacity : {1U, 2U, 3U}) {
      const KernelRun run = run_null_messages(network, policy, capacity, capacity);
      EXPECT_EQ(run.statistic("peak_channel_events"), capacity);
      EXPECT_GT(run.statistic("channel_stalls"), 0);
    }
  }
}

TEST(NullMessage, ALaterMessageReplacesANullThatWaitsInAFullChannel) {
  const RelayNetwork quiet{
      {{.to = {1}, .starts = 0, .hops = 0, .ticks = 20'000, .prints = false}, {}}};
  const KernelRun roomy = run_null_messages(quiet, NullPolicy::eager);
  const KernelRun full = run_null_messages(quiet, NullPolicy::eager, 1);
  EXPECT_EQ(roomy.statistic("null_messages_replaced"), 0);
  EXPECT_GT(full.statistic("null_messages_replaced"), 0);
  EXPECT_EQ(full.statistic("null_messages") + full.statistic("null_messages_replaced"),
            roomy.statistic("null_messages"));
}

// The receiver has work of its own, all of it below the sender's first promise.
TEST(NullMessage, TimeoutAndDemandSendFewerNullsThanEager) {
  const RelayNetwork network{
      {{.to = {1}, .declared = 1e6, .starts = 0, .hops = 0, .ticks = 20'000, .prints = false},
       {.starts = 0, .ticks = 100'000, .prints = false}}};
  const KernelRun eager = run_null_messages(network, NullPolicy::eager);
  const KernelRun timeout = run_null_messages(network, NullPolicy::timeout);
  const KernelRun demand = run_null_messages(network, NullPolicy::demand);
  EXPECT_GT(eager.statistic("null_messages"), 150);
  EXPECT_LT(timeout.statistic("null_messages"), 25);
  EXPECT_EQ(demand.statistic("null_messages"), 2);
  EXPECT_EQ(demand.statistic("queries"), 1);
  EXPECT_EQ(eager.statistic("queries") + timeout.statistic("queries"), 0);
}

TEST(NullMessage, ANetworkWithoutCyclesEndsWithoutATest) {
  const RelayNetwork fork{
      {{.to = {1, 2}, .starts = 0, .hops = 2, .ticks = 9}, {.to = {3}}, {.to = {3}}, {}}};
  const KernelRun run = run_null_messages(fork, NullPolicy::eager);
  EXPECT_EQ(run.outcome.stop_reason, detail::StopReason::drained);
  EXPECT_EQ(run.statistic("class_test_rounds"), 0);
}

// The second cycle is empty for long, and must not end while the first may still feed it.
TEST(NullMessage, AClassEndsOnlyAfterThoseThatFeedIt) {
  const RelayNetwork two_cycles{
      {{.to = {1}, .starts = 1e6, .hops = 8}, {.to = {0, 2}}, {.to = {3}}, {.to = {2}}}};
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const KernelRun run =
        run_null_messages(two_cycles, static_cast<NullPolicy>(seed % 3), 1024, seed);
    EXPECT_EQ(run.outcome.stop_reason, detail::StopReason::drained);
    EXPECT_GT(run.outcome.partitions[2]["class_test_rounds"], 0);
    EXPECT_GT(run.outcome.partitions[2]["events_committed"], 0);
  }
}

}  // namespace weft::test
