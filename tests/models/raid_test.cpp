#include <gtest/gtest.h>

#include <set>

#include "models/every_engine.hpp"
#include "raid/array.hpp"

namespace weft::test {
namespace {

// One array of five disks, and 8 sources of 100 requests each.
Simulation small_array(double writes, int blocks) {
  Simulation simulation = bundled_config("raid");
  simulation.set("model.arrays", 1).set("model.requests", 100).set("model.writes", writes);
  return std::move(simulation.set("model.min_blocks", blocks).set("model.max_blocks", blocks));
}

void expect_accesses_per_request(const RunResult& result, double reads, double writes) {
  EXPECT_EQ(result.stop_reason(), "drained");
  EXPECT_EQ(result.number("results.requests"), 800);
  EXPECT_EQ(result.number("results.answers"), 800);
  EXPECT_EQ(result.number("results.disk.reads"), 800 * reads);
  EXPECT_EQ(result.number("results.disk.writes"), 800 * writes);
}

TEST(Raid, SmallWriteCostsTwoReadsAndTwoWrites) {
  const auto results = run_on_every_engine([] { return small_array(1, 1); }, "raid");
  EXPECT_GT(total_rollbacks(results), 0);
  expect_accesses_per_request(results[0], 2, 2);
}

TEST(Raid, ReadCostsOneAccessForEachBlock) {
  expect_accesses_per_request(run_sequential(small_array(0, 7), "raid"), 7, 0);
}

// The array has one stripe. Each write takes a turn of the disks, and none overlaps another.
TEST(Raid, WholeStripeWritesReadNothingAndTakeTurns) {
  const auto config = [] {
    Simulation simulation = small_array(1, 4);
    simulation.set("model.cylinders", 1).set("model.blocks_per_track", 1);
    return std::move(simulation.set("model.think_time", 0));
  };
  const RunResult result = run_on_every_engine(config, "raid")[0];
  expect_accesses_per_request(result, 0, 5);
  // The link's delay makes each write just miss the block, and wait a second turn.
  EXPECT_NEAR(result.final_time(), 800 * 2 * 8, 1);
}

TEST(Raid, LoneReadTakesAThirdOfASeekAndHalfATurn) {
  Simulation simulation = small_array(0, 1);
  simulation.set("model.sources", 1).set("model.requests", 20'000);
  const double seek = 1 + 12.0 / 3;
  const double links_and_transfer = 4 * 0.1 + 8.0 / 16;
  EXPECT_NEAR(run_sequential(std::move(simulation), "raid").number("results.mean_response"),
              seek + 8.0 / 2 + links_and_transfer, 0.1);
}

TEST(Raid, ParityRotatesAndEachStripeUsesEveryDiskOnce) {
  models::raid::Array array{};
  array.disks = 5;
  std::set<std::uint32_t> parity_disks;
  for (std::uint64_t stripe = 0; stripe < 5; ++stripe) {
    std::set<std::uint32_t> disks{array.parity_disk(stripe)};
    for (int i = 0; i < 4; ++i) disks.insert(array.data_disk(4 * stripe + i));
    EXPECT_EQ(disks.size(), 5U);
    parity_disks.insert(array.parity_disk(stripe));
  }
  EXPECT_EQ(parity_disks.size(), 5U);
}

}  // namespace
}  // namespace weft::test
