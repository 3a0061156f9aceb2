#include "partitioning/partitioners.hpp"

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <future>
#include <thread>

#include <gtest/gtest.h>

#include "partitioning/graph_cut.hpp"
#include "support/refusal.hpp"
#include "support/scripted_model.hpp"

namespace weft::partitioners_test {

using test::Token;

// Tokens wander round a ring, in which neighbours are `stride` ids apart.
test::Build wanderers(ObjectId objects, ObjectId stride, bool declared = true) {
  return [=](Builder& builder) {
    test::add_scripted(builder, objects, test::tokens_at_first(objects), [=](Context& context) {
      const ObjectId step = context.random().bernoulli(0.5) ? stride : objects - stride;
      context.send((context.self() + step) % objects, 1, Token{});
    });
    for (ObjectId id = 0; declared && id < objects; ++id) {
      builder.connect(id, (id + stride) % objects, 1);
      builder.connect((id + stride) % objects, id, 1);
    }
  };
}

detail::Settings split_by(const char* partitioner, std::uint32_t partitions) {
  detail::Settings settings;
  settings.end_time = 30;
  settings.partitioner = partitioner;
  settings.partitions = partitions;
  return settings;
}

std::vector<std::uint32_t> table_of(const test::Build& build, const detail::Settings& settings) {
  const auto blueprint = test::sealed_blueprint(build);
  const detail::Layout layout = lay_out(*blueprint, settings);
  std::vector<std::uint32_t> table(blueprint->size());
  for (ObjectId id = 0; id < table.size(); ++id) table[id] = layout.placement.partition_of(id);
  return table;
}

TEST(Partitioners, WhatTheModelOrTheBuildLacksIsNamed) {
  const std::string refusal =
      test::refusal_of([] { table_of(wanderers(9, 1, false), split_by("metis", 2)); });
  EXPECT_NE(refusal.find(detail::can_cut_graphs() ? "declares none" : "needs METIS"),
            std::string::npos)
      << refusal;
}

class GraphPartitioners : public testing::Test {
  void SetUp() override {
    if (!detail::can_cut_graphs()) GTEST_SKIP() << "this build has no METIS";
  }
};

TEST_F(GraphPartitioners, CutFarLessThanRoundRobinAndGiveTheSameAnswer) {
  const test::Build model = wanderers(200, 77);
  const test::KernelRun dealt = test::run_seeded(model, split_by("round-robin", 4), 1);
  const test::KernelRun metis = test::run_seeded(model, split_by("metis", 4), 1);
  const test::KernelRun profile =
      test::run_seeded(wanderers(200, 77, false), split_by("profile", 4), 1);
  EXPECT_EQ(dealt.statistic("edge_cut"), 400);
  EXPECT_EQ(dealt.statistic("edge_cut_share"), 1);
  EXPECT_GE(metis.statistic("edge_cut"), 8);
  EXPECT_LE(metis.statistic("edge_cut"), 16);
  for (const test::KernelRun& run : {metis, profile}) {
    EXPECT_EQ(run.answer(), dealt.answer());
    EXPECT_LT(run.statistic("remote_messages"), dealt.statistic("remote_messages") / 10);
    for (const auto& partition : run.outcome.partitions) EXPECT_NEAR(partition["objects"], 50, 8);
  }
}

TEST_F(GraphPartitioners, MetisCutsNoArcWithAFarShorterLookaheadThanUsual) {
  // Two rings, and a rung between each object of one and its twin in the other.
  const test::Build ladder = [](Builder& builder) {
    test::add_scripted(builder, 200, test::tokens_at_first(0), [](Context&) {});
    for (ObjectId id = 0; id < 200; ++id) {
      for (const ObjectId step : {1, 2, 3})
        builder.connect(id, id / 100 * 100 + (id + step) % 100, 8);
      builder.connect(id, (id + 100) % 200, 1);
    }
  };
  const std::vector<std::uint32_t> table = table_of(ladder, split_by("metis", 20));
  for (ObjectId id = 0; id < 100; ++id) EXPECT_EQ(table[id], table[id + 100]) << id;
  EXPECT_EQ(std::ranges::count(table, 7U), 10);
}

TEST_F(GraphPartitioners, ProfileBalancesEventsAndNotObjects) {
  const auto few_busy = [](Builder& builder) {
    test::add_scripted(builder, 100, test::tokens_at_first(10),
                       [](Context& context) { context.send(context.self(), 0.125, Token{}); });
  };
  const auto table = table_of(few_busy, split_by("profile", 2));
  EXPECT_EQ(std::count(table.begin(), table.begin() + 10, 0), 5);
}

TEST_F(GraphPartitioners, ProfileShowsNoLineOrErrorOfItsOwn) {
  const auto failing = [](Builder& builder) {
    test::add_scripted(builder, 8, test::tokens_at_first(1), [](Context& context) {
      context.print("{}", context.now());
      context.send(context.self() + 1, 0.25, Token{});
    });
  };
  const detail::Settings settings = split_by("profile", 2);
  const test::KernelRun run = test::run_seeded(failing, settings, 1);
  EXPECT_NE(run.error.find("does not exist"), std::string::npos);
  EXPECT_EQ(run.answer(), test::run_reference(failing, settings).answer());
}

TEST_F(GraphPartitioners, AnyNumberOfPartitionsIsFilledInSilence) {
  testing::internal::CaptureStdout();
  for (const ObjectId objects : {0, 1, 2, 7, 33}) {
    for (const std::uint32_t partitions : {2, 3, 32, 100}) {
      for (const char* partitioner : {"metis", "profile"}) {
        if (objects == 0 && std::string_view(partitioner) == "metis") continue;
        const auto table = table_of(wanderers(objects, 1), split_by(partitioner, partitions));
        for (const std::uint32_t partition : table) {
          EXPECT_LT(partition, partitions);
          EXPECT_LE(std::count(table.begin(), table.end(), partition), objects / partitions + 2);
        }
      }
    }
  }
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
}

TEST_F(GraphPartitioners, GiveOneLayoutFromAnyThreadAndLeaveRandAlone) {
  const auto lay = [] { return table_of(wanderers(500, 77), split_by("metis", 7)); };
  std::srand(5);
  const int expected = std::rand();
  std::srand(5);
  auto other = std::async(std::launch::async, lay);
  const auto table = lay();
  EXPECT_EQ(other.get(), table);
  EXPECT_EQ(std::rand(), expected);
}

// Shown one by one, these would keep METIS busy for minutes.
TEST_F(GraphPartitioners, ManySmallComponentsAreDealtWholeAndEvenly) {
  detail::TrafficGraph graph;
  graph.loads.assign(400'000, 1);
  for (ObjectId id = 0; id < 100'000; ++id) graph.links.push_back({id, 399'999 - id, 1});
  const auto table = detail::cut_graph(graph, 3);
  for (const auto& link : graph.links) ASSERT_EQ(table[link.from], table[link.to]);
  for (const detail::PartitionId partition : {0, 1, 2}) {
    EXPECT_NEAR(std::count(table.begin(), table.end(), partition), 133'333, 8000);
  }
}

std::atomic<int> signals_heard = 0;

TEST_F(GraphPartitioners, TheHostKeepsItsSignalHandlersThroughout) {
  struct sigaction own {};
  own.sa_sigaction = [](int, siginfo_t*, void*) { ++signals_heard; };
  own.sa_flags = SA_SIGINFO | SA_RESTART;
  struct sigaction terminate_before {};
  struct sigaction abort_before {};
  sigaction(SIGTERM, &own, &terminate_before);
  sigaction(SIGABRT, &own, &abort_before);
  const auto is_own = [&](int signal) {
    struct sigaction now {};
    sigaction(signal, nullptr, &now);
    return now.sa_sigaction == own.sa_sigaction && (now.sa_flags & own.sa_flags) == own.sa_flags;
  };

  std::atomic<bool> done = false;
  std::thread host([&] {
    do {
      ASSERT_TRUE(is_own(SIGTERM) && is_own(SIGABRT));
      std::raise(SIGTERM);
    } while (!done);
  });
  const auto table = table_of(wanderers(20'000, 77), split_by("metis", 8));
  done = true;
  host.join();
  EXPECT_TRUE(is_own(SIGTERM) && is_own(SIGABRT));
  EXPECT_GT(signals_heard, 0);
  EXPECT_EQ(table, table_of(wanderers(20'000, 77), split_by("metis", 8)));
  sigaction(SIGTERM, &terminate_before, nullptr);
  sigaction(SIGABRT, &abort_before, nullptr);
}

TEST_F(GraphPartitioners, TheDefaultIsTheModelsOwnThenMetisWhereItPaysThenBlocks) {
  const auto chosen = [](const test::Build& build) {
    return lay_out(*test::sealed_blueprint(build), split_by("auto", 2)).partitioner;
  };
  EXPECT_EQ(chosen(wanderers(200, 77)), "metis");
  EXPECT_EQ(chosen(wanderers(200, 1)), "block");
  EXPECT_EQ(chosen(wanderers(200, 77, false)), "block");
  EXPECT_EQ(chosen(wanderers(170'000, 77'777)), "block");
  EXPECT_EQ(chosen([](Builder& builder) {
              wanderers(200, 77)(builder);
              builder.place([](ObjectId id, std::uint32_t partitions) { return id % partitions; });
            }),
            "auto");
}

}  // namespace weft::partitioners_test
