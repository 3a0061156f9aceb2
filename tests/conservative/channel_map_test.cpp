#include "conservative/channel_map.hpp"

#include <gtest/gtest.h>

#include "conservative/relay_network.hpp"
#include "support/memory_ranks.hpp"
#include "transport/ranks/distribute_arcs.hpp"

namespace weft::test {

using PartitionIds = std::vector<detail::PartitionId>;

static detail::ChannelMap map_channels(const Build& build, detail::PartitionId partitions) {
  detail::Blueprint blueprint(1);
  Builder builder(blueprint);
  build(builder);
  blueprint.seal();
  const auto placement = detail::Placement::block(blueprint.size(), partitions);
  detail::ProcessGroup alone;
  return {blueprint, {placement, alone}, detail::ChannelMap::Classes::needed};
}

static PartitionIds class_members(const detail::ChannelMap& map, detail::PartitionId id) {
  return {map.class_of(id).begin(), map.class_of(id).end()};
}

TEST(ChannelMap, AClassHoldsThePartitionsThatReachEachOther) {
  const detail::ChannelMap map = map_channels(
      RelayNetwork{{{.to = {2}}, {.to = {4}}, {.to = {0, 1}}, {}, {.to = {5}}, {.to = {1, 3}}}}, 6);
  EXPECT_EQ(class_members(map, 2), (PartitionIds{0, 2}));
  EXPECT_EQ(class_members(map, 4), (PartitionIds{1, 4, 5}));
  EXPECT_EQ(class_members(map, 3), (PartitionIds{3}));
  EXPECT_EQ(map.senders(1), (PartitionIds{2, 5}));
  EXPECT_EQ(map.receivers(5), (PartitionIds{1, 3}));
  EXPECT_TRUE(map.outlets(5)[map.outlet_to(5, 1)].stays_in_class);
  EXPECT_FALSE(map.outlets(5)[map.outlet_to(5, 3)].stays_in_class);
}

TEST(ChannelMap, AChannelHasTheLeastLookaheadOfTheArcsThatCross) {
  const detail::ChannelMap map = map_channels(
      RelayNetwork{
          {{.to = {2}, .declared = 7}, {.to = {3}, .declared = 3}, {.to = {3}, .declared = 0}, {}}},
      2);
  EXPECT_EQ(map.channel_count(), 1);
  EXPECT_EQ(map.outlets(0).front().lookahead, 3);
}

TEST(ChannelMap, WithoutClassesARankLearnsOnlyOfItsOwnChannels) {
  const RelayNetwork network{
      {{.to = {2}}, {.to = {4}}, {.to = {0, 1}}, {}, {.to = {5}}, {.to = {1, 3}}}};
  const auto errors = on_ranks(3, [&](detail::ProcessGroup& group) {
    detail::Blueprint blueprint = build_on_rank(network, {}, group);
    const auto placement = detail::Placement::block(6, 6);
    const detail::Territory territory(placement, group);
    distribute_arcs(blueprint.arcs(), territory);
    const detail::ChannelMap map(blueprint, territory, detail::ChannelMap::Classes::not_needed);
    EXPECT_EQ(map.channel_count(), 7);
    EXPECT_EQ(map.senders(1), (group.rank() == 0 ? PartitionIds{2, 5} : PartitionIds{}));
    EXPECT_EQ(map.receivers(5), (group.rank() == 2 ? PartitionIds{1, 3} : PartitionIds{}));
  });
  EXPECT_EQ(errors, std::vector<std::string>(3));
}

TEST(ChannelMap, AnOpenLookaheadConnectsAllPartitionsThatHaveObjects) {
  const detail::ChannelMap map = map_channels(
      [](Builder& builder) {
        RelayNetwork{{{.to = {1}, .declared = 0.5}, {}, {}}}(builder);
        builder.lookahead(2);
      },
      5);
  EXPECT_EQ(map.senders(1), (PartitionIds{0, 2}));
  EXPECT_EQ(map.senders(4), PartitionIds{});
  EXPECT_EQ(map.outlets(0).front().lookahead, 0.5);
  EXPECT_EQ(map.outlets(1).front().lookahead, 2);
}

}  // namespace weft::test
