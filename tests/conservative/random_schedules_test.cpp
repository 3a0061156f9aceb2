#include <gtest/gtest.h>

#include <array>

#include "conservative/relay_network.hpp"
#include "support/random_model.hpp"

namespace weft::test {

class ConservativeSchedules : public testing::TestWithParam<std::string> {
 protected:
  // For null messages, with a lookahead: models without are refused.
  static RandomModel draw_model(std::uint64_t seed) {
    RandomModel model = RandomModel::draw(seed);
    if (GetParam() != "null-message" || model.lookahead > 0) return model;
    if (model.promise == RandomModel::Promise::none) {
      model.promise = seed % 2 == 0 ? RandomModel::Promise::lookahead : RandomModel::Promise::arcs;
    }
    // The first is lost in rounding, and the second takes for ever to add up to anything.
    model.lookahead = std::array{1e-300, 1e-9, 0.5}[seed % 3];
    if (model.lookahead < model.time_resolution) model.time_resolution = 0;
    return model;
  }

  static detail::Settings draw_layout(const RandomModel& model, std::uint64_t seed) {
    detail::Settings settings = draw_settings(model, seed);
    Random random(seed, 102);
    settings.engine = GetParam();
    settings.null_message.policy = static_cast<detail::NullPolicy>(random.below(3));
    settings.null_message.channel_capacity = std::array{1U, 1U, 2U, 5U, 1024U}[random.below(5U)];
    // Null messages between all pairs of 64 partitions take long, and are tried in one run of four.
    if (GetParam() == "null-message" && settings.partitions == 64 && seed % 4 != 0) {
      settings.partitions = 13;
    }
    return settings;
  }

  static std::vector<const char*> paths() {
    if (GetParam() == "deadlock-recovery") return {"deadlocks_broken", "marker_rounds"};
    if (GetParam() == "conditional-event") return {"conditional_rounds"};
    return {"null_messages", "null_messages_replaced", "queries", "class_test_rounds",
            "channel_stalls"};
  }
};

TEST_P(ConservativeSchedules, EveryLayoutGivesTheSequentialAnswer) {
  detail::Counters total;
  for (const ObjectId seed : test_seeds(300)) {
    const RandomModel model = draw_model(seed);
    const detail::Settings settings = draw_layout(model, seed);
    const KernelRun run = run_seeded(model, settings, seed);
    const KernelRun reference = run_reference(model, settings);
    ASSERT_EQ(run.answer(), reference.answer()) << "seed " << seed;
    ASSERT_EQ(run.warnings, reference.warnings) << "seed " << seed;
    ASSERT_EQ(run.statistic("events_processed"), run.statistic("events_committed"));
    total.combine(run.outcome.statistics);
    total.count("errors", run.error.empty() ? 0 : 1);
  }
  for (const char* path : paths()) EXPECT_GT(total[path], 0) << path;
  EXPECT_GT(total["errors"], 0);
  EXPECT_GT(total["blocked_seconds"], 0);
  EXPECT_EQ(total["null_messages"] > 0, GetParam() == "null-message");
}

TEST_P(ConservativeSchedules, EarliestOutputAllowsForRounding) {
  for (const ObjectId seed : test_seeds(40)) {
    Random random(seed, 103);
    RelayNetwork ring;
    for (ObjectId id = 0; id < 3; ++id) {
      const Time delay = (10 + random.below(50)) / 100.0;
      ring.relays.push_back({.to = {(id + 1) % 3},
                             .delay = delay,
                             .declared = 0,
                             .own_lookahead = delay,
                             .starts = 0.1 * id,
                             .hops = 20});
    }
    detail::Settings settings = ring.settings(GetParam());
    settings.time_resolution = seed % 2 == 0 ? 0.1 : 0.01;
    EXPECT_EQ(run_checked(ring, settings, seed).error, "");
  }
}

TEST_P(ConservativeSchedules, RealThreadsGiveTheSequentialAnswer) {
  double remote_messages = 0;
  for (const ObjectId seed : test_seeds(60)) {
    const RandomModel model = draw_model(seed);
    const detail::Settings settings = draw_layout(model, seed);
    const KernelRun run = run_kernel(model, settings);
    ASSERT_EQ(run.answer(), run_reference(model, settings).answer()) << "seed " << seed;
    remote_messages += run.statistic("remote_messages");
  }
  EXPECT_GT(remote_messages, 0);
}

TEST_P(ConservativeSchedules, AnInterruptStopsAtACutThatTheSequentialEngineReaches) {
  int interrupted = 0;
  for (const ObjectId seed : test_seeds(150)) {
    RandomModel model = draw_model(seed);
    model.prints = 0.5;
    model.errors = 0;
    const detail::Settings settings = draw_layout(model, seed);
    const auto schedule = seed % 8 != 0 ? std::optional<std::uint64_t>(seed) : std::nullopt;
    const InterruptedRun run = run_interrupted(model, settings, seed % 200, schedule);
    ASSERT_EQ(run.answer, run.sequential_answer) << "seed " << seed;
    interrupted += run.stopped_early ? 1 : 0;
  }
  EXPECT_GT(interrupted, 0);
}

TEST_P(ConservativeSchedules, ATightMemoryLimitOnlySlowsTheRun) {
  double stalls = 0;
  for (const ObjectId seed : test_seeds(100)) {
    RandomModel model = draw_model(seed);
    model.errors = 0;
    detail::Settings settings = draw_layout(model, seed);
    settings.partitions = std::min(settings.partitions, 6U);
    const KernelRun reference = run_reference(model, settings);
    settings.memory_limit_bytes =
        10'000 + 2 * static_cast<std::size_t>(reference.statistic("peak_kernel_bytes"));
    const KernelRun run = run_seeded(model, settings, seed);
    ASSERT_EQ(run.answer(), reference.answer()) << "seed " << seed;
    stalls += run.statistic("channel_stalls");
  }
  EXPECT_GT(stalls, 0);
}

INSTANTIATE_TEST_SUITE_P(, ConservativeSchedules, conservative_engines, name_of_engine);

}  // namespace weft::test
