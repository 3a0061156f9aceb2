#include "time_warp/lookaheads.hpp"

#include <gtest/gtest.h>

#include <map>

#include "support/script.hpp"

namespace weft::test::lookaheads {

// Objects 0 and 1 are in one block, 2 and 3 in the next, and 4 and 5 in the last.
void connect_in_blocks(Builder& builder) {
  builder.connect(0, 1, 0);
  builder.connect(1, 2, 3);
  builder.connect(0, 3, 2);
  builder.connect(2, 3, 0);
  builder.connect(3, 0, 5);
  builder.connect(3, 4, 1);
}

using Links = std::map<detail::PartitionId, Time>;

Links links_from(const detail::Lookaheads& lookaheads, detail::PartitionId id) {
  Links links;
  for (const auto& link : lookaheads.links_from(id)) links[link.to] = link.lookahead;
  return links;
}

TEST(Lookaheads, ManyPartitionsHaveNeighboursOnlyIfEachTalksToFew) {
  const auto has_neighbours = [](const std::function<void(Builder&, ObjectId)>& connect) {
    detail::Blueprint blueprint(1);
    Builder builder(blueprint);
    Script{40, {}}(builder);
    for (ObjectId id = 1; id < 40; ++id) connect(builder, id);
    blueprint.seal();
    detail::ProcessGroup alone;
    const auto placement = detail::Placement::block(40, 40);
    const detail::Lookaheads lookaheads(blueprint, {placement, alone});
    EXPECT_EQ(lookaheads.least(), 1);
    return lookaheads.has_neighbours();
  };
  EXPECT_TRUE(has_neighbours([](Builder& b, ObjectId id) { b.connect(id - 1, id, 1); }));
  EXPECT_FALSE(has_neighbours([](Builder& b, ObjectId id) { b.connect(0, id, 40 - id); }));
  EXPECT_FALSE(has_neighbours([](Builder& b, ObjectId id) { b.connect(id, 0, 1); }));
  EXPECT_FALSE(has_neighbours([](Builder& b, ObjectId) { b.lookahead(1); }));
}

TEST(Lookaheads, EachPairHasItsOwnAndArcsInsideAPartitionDoNotCount) {
  detail::Blueprint blueprint(1);
  Builder builder(blueprint);
  Script{6, {}}(builder);
  connect_in_blocks(builder);
  blueprint.seal();
  detail::ProcessGroup alone;
  const auto placement = detail::Placement::block(6, 3);
  const detail::Lookaheads lookaheads(blueprint, {placement, alone});
  EXPECT_EQ(links_from(lookaheads, 0), (Links{{1, 2}}));
  EXPECT_EQ(links_from(lookaheads, 1), (Links{{0, 5}, {2, 1}}));
  EXPECT_EQ(links_from(lookaheads, 2), Links());
  EXPECT_EQ(lookaheads.senders_to(2).size(), 1U);
  EXPECT_EQ(lookaheads.from(1), 1);
  EXPECT_EQ(lookaheads.from(2), never);
  EXPECT_EQ(lookaheads.least(), 1);
}

TEST(Lookaheads, AnArcWithNoDelayInsideAPartitionLeavesNearlyAllEventsCertain) {
  const Script ring{6,
                    [](Context& context, Notebook&) {
                      for (int i = 0; i < 400 && context.self() == 0; ++i)
                        context.send(0, i * 0.02, Note());
                    },
                    [](Context& context, Notebook&, const std::string&) {
                      constexpr std::array<Time, 4> delays = {0, 3, 0, 5};
                      context.send((context.self() + 1) % 4, delays[context.self()], Note());
                    }};
  const Build build = [&](Builder& builder) {
    ring(builder);
    connect_in_blocks(builder);
  };
  detail::Settings settings = eager_settings(3, 200);
  settings.partitioner = "block";
  const KernelRun run = run_seeded(build, settings, 1);
  EXPECT_EQ(run.answer(), run_reference(build, settings).answer());
  EXPECT_GT(run.statistic("events_certain"), 0.95 * run.statistic("events_committed"));
}

}  // namespace weft::test::lookaheads
