#include "conservative/instant_cycle.hpp"

#include <gtest/gtest.h>

#include "support/memory_ranks.hpp"
#include "support/scripted_model.hpp"
#include "transport/ranks/distribute_arcs.hpp"

namespace weft::test {
namespace {

// A random graph that is about as likely to have an instant cycle as not.
struct InstantSends {
  explicit InstantSends(std::uint64_t seed) : is_open(seed % 2 == 0) {
    Random random(seed);
    for (ObjectId from = 0; from < size; ++from) {
      is_exempt[from] = random.bernoulli(0.2);
      for (ObjectId to = 0; to < size; ++to) {
        is_instant[from][to] = from != to && random.bernoulli(0.11);
      }
    }
  }

  void operator()(Builder& builder) const {
    add_scripted(builder, size, tokens_at_first(0), [](Context&) {});
    if (is_open) builder.lookahead(0);
    for (ObjectId from = 0; from < size; ++from) {
      for (ObjectId to = 0; to < size; ++to) {
        if (is_instant[from][to] != is_open) builder.connect(from, to, is_open ? 1 : 0);
      }
    }
  }

  // By Warshall's transitive closure.
  bool has_cycle() const {
    auto reaches = is_instant;
    for (ObjectId via = 0; via < size; ++via) {
      for (ObjectId from = 0; from < size && !is_exempt[via]; ++from) {
        for (ObjectId to = 0; to < size; ++to) {
          reaches[from][to] = reaches[from][to] || (reaches[from][via] && reaches[via][to]);
        }
      }
      if (!is_exempt[via] && reaches[via][via]) return true;
    }
    return false;
  }

  std::vector<ObjectId> cycle_on(detail::Rank ranks) const {
    std::vector<ObjectId> objects;
    const auto errors = on_ranks(ranks, [&](detail::ProcessGroup& group) {
      detail::Blueprint blueprint = build_on_rank(*this, {}, group);
      const auto placement = detail::Placement::round_robin(size, 3);
      const detail::Territory territory(placement, group);
      distribute_arcs(blueprint.arcs(), territory);
      const auto cycle = find_instant_cycle(blueprint, territory, [&](ObjectId id) {
        EXPECT_TRUE(territory.holds(id));
        return is_exempt[id];
      });
      if (cycle && group.leads()) objects = cycle->objects;
    });
    EXPECT_EQ(errors, std::vector<std::string>(ranks));
    return objects;
  }

  static constexpr ObjectId size = detail::Cycle::most_named;
  bool is_open;
  std::array<bool, size> is_exempt{};
  std::array<std::array<bool, size>, size> is_instant{};
};

TEST(InstantCycle, IsFoundIfThereIsOneAndIsTheSameOnAnyRanks) {
  std::array<int, 2> graphs{};  // without a cycle, and with one
  for (ObjectId seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const InstantSends graph(seed);
    const std::vector<ObjectId> cycle = graph.cycle_on(1);
    ASSERT_EQ(!cycle.empty(), graph.has_cycle());
    ++graphs[cycle.empty() ? 0 : 1];
    for (std::size_t i = 0; i < cycle.size(); ++i) {
      EXPECT_TRUE(graph.is_instant[cycle[i]][cycle[(i + 1) % cycle.size()]]);
      EXPECT_FALSE(graph.is_exempt[cycle[i]]);
      EXPECT_GE(cycle[i], cycle[0]);
    }
    EXPECT_EQ(graph.cycle_on(2 + seed % 3), cycle);
  }
  EXPECT_GT(std::min(graphs[0], graphs[1]), 10);
}

}  // namespace
}  // namespace weft::test
