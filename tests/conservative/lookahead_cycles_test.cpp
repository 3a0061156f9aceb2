#include <gtest/gtest.h>

#include "conservative/relay_network.hpp"
#include "support/random_model.hpp"

namespace weft::test {

// Why the null-message engine refuses the model; empty if it runs it.
static std::string cycle_refusal(const Build& build, std::uint32_t partitions = 2) {
  detail::Settings settings;
  settings.engine = "null-message";
  settings.partitions = partitions;
  settings.end_time = 5;
  int lines = 0;
  detail::RunHooks hooks;
  hooks.line = [&lines](std::string_view) { ++lines; };
  try {
    EXPECT_EQ(run_kernel(build, settings, hooks).error, "");
  } catch (const InputError& error) {
    EXPECT_EQ(lines, 0);
    return error.what();
  }
  return "";
}

static RelayNetwork lasso() {
  return {{{.to = {1}, .declared = 0, .starts = 0, .hops = 9},
           {.to = {2}, .declared = 0},
           {.to = {3}, .declared = 0},
           {.to = {1}, .declared = 0}}};
}

TEST(LookaheadCycles, TheRefusalNamesTheCycleAndTheEnginesThatCanRunIt) {
  for (const std::uint32_t partitions : {1U, 4U}) {
    EXPECT_EQ(cycle_refusal(lasso(), partitions),
              "the null-message engine cannot run a cycle with no lookahead: object 1 -> object 2 "
              "-> object 3 -> object 1. Give one of these sends a least delay, or set engine to "
              "conditional-event, deadlock-recovery, time-warp or sequential");
  }
}

TEST(LookaheadCycles, OneArcOrObjectWithLookaheadIsEnough) {
  RelayNetwork declared = lasso();
  declared.relays[2].declared = 1;
  EXPECT_EQ(cycle_refusal(declared), "");

  RelayNetwork given = lasso();
  given.relays[2].own_lookahead = 1;
  EXPECT_EQ(cycle_refusal(given), "");
}

TEST(LookaheadCycles, LookaheadOffTheCycleDoesNotHelp) {
  RelayNetwork network = lasso();
  network.relays[0].own_lookahead = 1;
  EXPECT_NE(cycle_refusal(network), "");

  network.relays[2].own_lookahead = 1;
  network.relays[1].to = {2, 3};
  EXPECT_NE(cycle_refusal(network).find(": object 1 -> object 3 -> object 1."), std::string::npos);
}

TEST(LookaheadCycles, AModelThatPromisesNothingIsRefusedUnlessItHasOneObject) {
  EXPECT_NE(cycle_refusal(RandomModel{.objects = 1'000'000}).find("object 0 -> object 1 -> obj"),
            std::string::npos);
  EXPECT_EQ(cycle_refusal(RandomModel{.objects = 1}), "");
}

TEST(LookaheadCycles, ALongCycleIsCutShort) {
  RelayNetwork ring;
  for (ObjectId id = 0; id < 1000; ++id) {
    ring.relays.push_back({.to = {(id + 1) % 1000}, .declared = 0});
  }
  EXPECT_NE(cycle_refusal(ring).find("object 11 -> 988 more -> object 0."), std::string::npos);
}

}  // namespace weft::test
