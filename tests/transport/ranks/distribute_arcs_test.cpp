#include "transport/ranks/distribute_arcs.hpp"

#include <gtest/gtest.h>

#include "checkpoint/restore.hpp"
#include "partitioning/partitioners.hpp"
#include "support/memory_ranks.hpp"
#include "support/scripted_model.hpp"
#include "support/temp_folder.hpp"

namespace weft::test {
namespace {

constexpr ObjectId lattice_size = 1200;
constexpr std::array parallel_engines = {"time-warp", "null-message", "deadlock-recovery",
                                         "conditional-event"};
constexpr const char* unsteady =
    "the function given to Builder::place gave two answers for one object";

// Each object sends to the fifth after it, and has arcs to the ten after it, each declared twice.
void lattice(Builder& builder) {
  add_scripted(builder, lattice_size, tokens_at_first(lattice_size), [](Context& context) {
    context.send((context.self() + 5) % lattice_size, 5, Token{});
  });
  for (const Time extra : {1, 0}) {
    for (ObjectId id = 0; id < lattice_size; ++id) {
      for (ObjectId i = 1; i <= 10; ++i) builder.connect(id, (id + i) % lattice_size, i + extra);
    }
  }
  builder.place([](ObjectId id, std::uint32_t partitions) { return id * 7 % partitions; });
}

detail::Settings in_partitions(std::uint32_t partitions) {
  detail::Settings settings;
  settings.partitions = partitions;
  settings.end_time = 12;
  return settings;
}

TEST(DistributeArcs, ARankNeverHoldsMuchMoreThanItsShareOfArcsAndPositions) {
  const auto errors = on_ranks(12, [](detail::ProcessGroup& group) {
    detail::Blueprint blueprint = build_on_rank(lattice, in_partitions(12), group);
    EXPECT_NEAR(static_cast<double>(blueprint.arcs().all().size()), 1000, 150);

    const auto layout = lay_out(blueprint, in_partitions(12), group.membership());
    const detail::Territory territory(layout.placement, group);
    distribute_arcs(blueprint.arcs(), territory);
    EXPECT_EQ(blueprint.arcs().all().size(), 1000);
    for (ObjectId id = 0; id < lattice_size; ++id) {
      const bool is_own = id * 7 % 12 == group.rank();
      EXPECT_EQ(layout.placement.partition_of(id), id * 7 % 12);
      EXPECT_EQ(layout.placement.object_at(layout.placement.position_of(id)), id);
      EXPECT_EQ(detail::Placement::is_unknown(layout.placement.position_of(id)), !is_own);
      EXPECT_EQ(blueprint.lookahead(id, (id + 3) % lattice_size), is_own ? 3 : never);
    }
  });
  EXPECT_EQ(errors, std::vector<std::string>(12));
}

TEST(DistributeArcs, EveryEngineGivesTheAnswerAndTheEdgeCutOfOneProcess) {
  for (const auto engine : parallel_engines) {
    detail::Settings settings = in_partitions(4);
    settings.engine = engine;
    const KernelRun one = run_kernel(lattice, settings);
    const KernelRun three = run_on_ranks(3, lattice, settings);
    EXPECT_EQ(three.answer(), run_reference(lattice, settings).answer());
    EXPECT_EQ(three.statistic("edge_cut"), 8 * lattice_size);
    EXPECT_EQ(three.statistic("edge_cut_share"), one.statistic("edge_cut_share"));
  }
}

// Only the objects of the first partition have arcs, which undercut the open lookahead.
TEST(DistributeArcs, RanksMayHaveNoArcsOrNoObjectsBesideAnOpenLookahead) {
  const auto build = [](Builder& builder) {
    add_scripted(builder, 24, tokens_at_first(24), [](Context& context) {
      context.print("{}", context.self());
      context.send((context.self() + 1) % 24, context.self() % 3 == 0 ? 0 : 2, Token{});
    });
    builder.lookahead(2);
    for (ObjectId id = 0; id < 24; id += 3) builder.connect(id, id + 1, 0);
    builder.place([](ObjectId id, std::uint32_t) { return id % 3; });
  };
  detail::Settings settings = in_partitions(4);
  const std::string answer = run_reference(build, settings).answer();
  for (const auto engine : parallel_engines) {
    settings.engine = engine;
    EXPECT_EQ(run_on_ranks(5, build, settings).answer(), answer);
  }
  settings.engine = "sequential";
  EXPECT_EQ(run_on_ranks(5, build, settings).answer(), answer);
}

TEST(DistributeArcs, ABrokenPromiseIsTheSequentialError) {
  const std::vector<Build> faults = {
      [](Builder& builder) { builder.connect(3, 2 * lattice_size, 1); },
      [](Builder& builder) {
        add_scripted(builder, 1, tokens_at_first(lattice_size + 1),
                     [](Context& context) { context.send(7, 1, Token{}); });
        builder.connect(lattice_size, 7, 2);
      }};
  for (const Build& fault : faults) {
    const auto build = [&](Builder& builder) {
      lattice(builder);
      fault(builder);
    };
    const std::string error = run_reference(build, in_partitions(3)).error;
    EXPECT_NE(error, "");
    EXPECT_EQ(run_on_ranks(3, build, in_partitions(3)).error, error);
  }
}

TEST(DistributeArcs, RanksThatDisagreeAreRefused) {
  const auto error_if_one_rank = [](const Build& differs) {
    std::atomic<int> built = 0;
    const auto build = [&](Builder& builder) {
      lattice(builder);
      if (built++ == 0) differs(builder);
    };
    return run_on_ranks(2, build, in_partitions(2)).error;
  };
  for (const Build& differs : {Build([](Builder& builder) { builder.connect(0, 500, 1); }),
                               Build([](Builder& builder) { builder.lookahead(3); })}) {
    EXPECT_EQ(error_if_one_rank(differs),
              "the ranks disagree on how the model's objects are connected");
  }
  EXPECT_EQ(error_if_one_rank([](Builder& builder) {
              builder.place([](ObjectId id, std::uint32_t) { return id / 2 % 2; });
            }),
            "the ranks disagree on where the model's objects are placed");
}

TEST(DistributeArcs, RanksThatDisagreeOnTheLookaheadOfAnArcAreRefused) {
  std::atomic<int> built = 0;
  const auto build = [&](Builder& builder) {
    lattice(builder);
    builder.connect(0, 500, built++);
  };
  EXPECT_EQ(run_on_ranks(2, build, in_partitions(2)).error,
            "the ranks disagree on how the model's objects are connected");
}

// With as many objects in each partition, it gives the same answers on every pass over them all.
TEST(DistributeArcs, APlacementThatCountsItsCallsIsRefusedBeforeTheRun) {
  const auto build = [](Builder& builder) {
    lattice(builder);
    builder.place([calls = 0U](ObjectId, std::uint32_t count) mutable { return calls++ % count; });
  };
  const auto errors = on_ranks(3, [&](detail::ProcessGroup& group) {
    const detail::Blueprint blueprint = build_on_rank(build, in_partitions(3), group);
    lay_out(blueprint, in_partitions(3), group.membership());
  });
  EXPECT_EQ(errors[0], unsteady);
}

// The objects are in partitions 0 to 2 of 4, until their rank has run an event.
TEST(DistributeArcs, APlacementThatChangesDuringTheRunIsAModelErrorOnEveryEngine) {
  for (const auto engine : parallel_engines) {
    for (const bool is_open : {false, true}) {
      const auto build = [&](Builder& builder) {
        const auto has_begun = std::make_shared<std::atomic<bool>>();
        add_scripted(builder, 6, tokens_at_first(6), [=](Context& context) {
          *has_begun = true;
          context.send((context.self() + 1) % 6, 1, Token{});
        });
        for (ObjectId id = 0; id < 6; ++id) builder.connect(id, (id + 1) % 6, 1);
        if (is_open) builder.lookahead(2);
        builder.place([=](ObjectId id, std::uint32_t) { return *has_begun ? 3 : id % 3; });
      };
      detail::Settings settings = in_partitions(4);
      settings.engine = engine;
      EXPECT_EQ(run_on_ranks(4, build, settings).error, unsteady);
    }
  }
}

TEST(DistributeArcs, RestoringAndFinalizingDoNotAskThePlacementAgain) {
  const TempFolder folder;
  std::atomic<int> calls = 0;
  const auto build = [&](Builder& builder) {
    add_scripted(builder, 60, tokens_at_first(60),
                 [](Context& context) { context.send(context.self(), 1, Token{}); });
    builder.place([&](ObjectId id, std::uint32_t count) {
      ++calls;
      return id % count;
    });
  };
  run_on_ranks(3, build, in_partitions(3), folder.path("run.ckpt"));
  const int to_lay_out = calls.exchange(0);
  std::atomic<int> finalized = 0;
  on_ranks(3, [&](detail::ProcessGroup& group) {
    detail::Blueprint blueprint = build_on_rank(build, in_partitions(3), group);
    detail::RunHooks hooks;
    hooks.group = &group;
    hooks.finalize = [&](const auto&...) { ++finalized; };
    hooks.restore = [&](auto regions) {
      return detail::CheckpointReader(folder.path("run.ckpt")).restore(regions, group);
    };
    detail::run(blueprint, in_partitions(3), hooks);
  });
  EXPECT_EQ(finalized, 60);
  EXPECT_EQ(calls, to_lay_out);
}

// A rank passes over the objects twice while it lays them out, and asks again for each send.
TEST(DistributeArcs, APlacementThatChangesItsMindIsAModelError) {
  for (const ObjectId steady_rounds : {1, 4}) {
    const auto build = [&](Builder& builder) {
      add_scripted(builder, 6, tokens_at_first(6),
                   [](Context& context) { context.send((context.self() + 1) % 6, 1, Token{}); });
      builder.place([=, calls = ObjectId{0}](ObjectId id, std::uint32_t) mutable {
        return calls++ < steady_rounds * 6 ? id % 3 : id % 3 == 2 ? 1 : 2;
      });
    };
    detail::Settings settings = in_partitions(3);
    settings.end_time = 100;
    EXPECT_EQ(run_on_ranks(3, build, settings).error, unsteady);
  }
}

}  // namespace
}  // namespace weft::test
