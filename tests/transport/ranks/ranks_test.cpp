#include <gtest/gtest.h>

#include <cmath>

#include "support/memory_ranks.hpp"
#include "support/random_model.hpp"
#include "support/temp_folder.hpp"
#include "transport/ranks/exchange.hpp"

namespace weft::test {
namespace {

using detail::Rank;

TEST(Ranks, MessagesOfAnySizeArriveWhole) {
  const auto errors = on_ranks(2, [](detail::ProcessGroup& group) {
    for (const std::size_t size : {0, 1, 3978, 3979, 3980, 7975, 100'000}) {
      std::string own(size, '\0');
      for (std::size_t i = 0; i < size; ++i) own[i] = static_cast<char>(i % 251);
      const auto append = [](std::string& all, const std::string& next) { all += next; };
      EXPECT_TRUE(group.combine(own, append) == own + own) << size;
    }
  });
  EXPECT_EQ(errors, std::vector<std::string>(2));
}

TEST(Ranks, FailureAtAnyPointOfAnyRankReachesAll) {
  for (Rank failing = 0; failing < 3; ++failing) {
    for (int after = 0; after <= 2; ++after) {
      const auto errors = on_ranks(3, [&](detail::ProcessGroup& group) {
        for (int meetings = 0; meetings <= 2; ++meetings) {
          if (group.rank() >= failing && meetings == after) {
            throw InputError(std::to_string(group.rank()));
          }
          if (meetings < 2) group.meet();
        }
      });
      EXPECT_EQ(errors, std::vector<std::string>(3, fmt::format("bad input: {}", failing)));
    }
  }
}

TEST(Ranks, AnExchangeDeliversMoreThanOneMeetingHolds) {
  const auto errors = on_ranks(3, [](detail::ProcessGroup& group) {
    using Item = std::array<std::uint64_t, 128>;
    const std::uint64_t each = group.note_quota() / sizeof(Item);
    std::vector<std::uint64_t> next(3);
    detail::Exchange<Item> exchange(group, [&](const Item& item) {
      EXPECT_EQ(item[1], next[item[0]]++);
      EXPECT_EQ(item[2], group.rank());
    });
    for (std::uint64_t i = 0; i < each * group.rank(); ++i) {
      for (Rank to = 0; to < 3; ++to) exchange.send(to, {group.rank(), i, to});
    }
    exchange.finish();
    EXPECT_EQ(next, (std::vector<std::uint64_t>{0, each, 2 * each}));
  });
  EXPECT_EQ(errors, std::vector<std::string>(3));
}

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

TEST(Legs, IdleStretchesAreSkipped) {
  RandomModel model;
  model.grid = 1000;
  model.lifetime = 4;
  detail::Settings settings;
  settings.partitions = 3;
  settings.checkpoint.every = 0.5;
  std::vector<Time> saved;
  detail::RunHooks hooks;
  hooks.schedule_seed = 1;
  hooks.save = [&](const detail::Cut& cut) { saved.push_back(cut.time); };
  EXPECT_EQ(run_kernel(model, settings, hooks).answer(), run_reference(model, settings).answer());
  EXPECT_EQ(saved, (std::vector<Time>{1000.5, 2000.5, 3000.5, std::nextafter(4000.0, never)}));
}

}  // namespace
}  // namespace weft::test
