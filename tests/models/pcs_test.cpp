#include <gtest/gtest.h>

#include "models/every_engine.hpp"

namespace weft::test {
namespace {

double erlang_b(double load, int channels) {
  double blocking = 1;
  for (int n = 1; n <= channels; ++n) blocking = load * blocking / (n + load * blocking);
  return blocking;
}

Simulation small_network(Time end_time) {
  Simulation simulation = bundled_config("pcs");
  simulation.set("model.width", 4).set("model.height", 6);
  return std::move(simulation.set("end_time", end_time));
}

TEST(Pcs, BlockingWithoutMovementFollowsErlangB) {
  // Guard channels are of no use to new calls.
  for (const int guard : {0, 7}) {
    Simulation simulation = small_network(400'000);
    simulation.set("model.moving", 0).set("model.guard_channels", guard);
    const RunResult result = run_sequential(std::move(simulation), "pcs");
    const double expected = erlang_b(180.0 / 18, 15 - guard);
    EXPECT_NEAR(result.number("results.blocking_probability"), expected, expected / 20);
    EXPECT_EQ(result.number("results.handoffs"), 0);
  }
}

// With exponential stays and free channels, a call is handed off duration / stay times.
TEST(Pcs, HandoffsPerCallAreDurationOverStay) {
  Simulation simulation = small_network(100'000);
  simulation.set("model.moving", 1).set("model.min_stay", 0).set("model.channels", 1000);
  const RunResult result = run_sequential(std::move(simulation), "pcs");
  EXPECT_NEAR(result.number("results.handoffs") / result.number("results.attempts"), 1.5, 0.03);
  EXPECT_EQ(result.number("results.dropped"), 0);
}

TEST(Pcs, GuardChannelsTradeBlockedCallsForFewerDrops) {
  const auto plain = run_on_every_engine([] { return small_network(10'000); }, "pcs");
  EXPECT_GT(total_rollbacks(plain), 0);
  const RunResult guarded =
      run_sequential(std::move(small_network(10'000).set("model.guard_channels", 3)), "pcs");
  EXPECT_LT(guarded.number("results.dropped"), plain[0].number("results.dropped") / 2);
  EXPECT_GT(guarded.number("results.blocked"), plain[0].number("results.blocked") * 2);
}

}  // namespace
}  // namespace weft::test
