#include <gtest/gtest.h>

#include <array>

#include "support/memory_ranks.hpp"
#include "support/random_model.hpp"
#include "support/temp_folder.hpp"

namespace weft::test {
namespace {

TEST(Ranks, RandomModelsGiveTheSequentialAnswerAcrossACheckpoint) {
  const TempFolder folder;
  const std::string file = folder.path("run.ckpt");
  double rollbacks = 0;
  int errors = 0;
  for (const ObjectId seed : test_seeds(40)) {
    SCOPED_TRACE(seed);
    const RandomModel model = RandomModel::draw(seed);
    const KernelRun unbroken = run_reference(model, draw_settings(model, seed));
    const auto scattered = [&](Builder& builder) {
      model(builder);
      builder.place([](ObjectId id, std::uint32_t count) { return id * id / 3 % count; });
    };
    const auto settings_for = [&](std::uint64_t variation) {
      detail::Settings settings = draw_settings(model, variation);
      settings.seed = seed;
      if (model.lookahead > 0) {
        constexpr std::array engines = {"time-warp", "null-message", "deadlock-recovery",
                                        "conditional-event"};
        settings.engine = engines[variation % engines.size()];
      }
      if (variation % 3 != 0) settings.partitioner = "auto";
      settings.threads = 1 + variation % 5 / 4;
      return settings;
    };

    detail::Settings first = settings_for(seed);
    first.end_time = std::min(model.end_time, unbroken.outcome.final_time / 2 + 1);
    first.checkpoint.every = first.end_time / 2.5;
    KernelRun run = run_on_ranks(1 + seed % 4, scattered, first, file);
    if (run.error.empty()) {
      const std::vector<std::string> earlier = run.lines;
      run = run_on_ranks(1 + seed % 3, scattered, settings_for(seed + 1), {}, file);
      run.lines.insert(run.lines.begin(), earlier.begin(), earlier.end());
    }
    ASSERT_EQ(run.answer(), unbroken.answer());
    rollbacks += run.statistic("rollbacks");
    errors += run.error.empty() ? 0 : 1;
  }
  EXPECT_GT(rollbacks, 0);
  EXPECT_GT(errors, 0);
}

}  // namespace
}  // namespace weft::test
