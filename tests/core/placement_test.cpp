#include "core/placement.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <weft/random.hpp>

namespace weft::test::placement {

using detail::PartitionId;
using detail::Placement;

TEST(Placement, RearrangingPutsEachObjectWhereItWasAskedToGo) {
  Random random(1);
  constexpr ObjectId objects = 100;
  Placement placement = Placement::round_robin(objects, 3);
  for (int round = 0; round < 50; ++round) {
    const PartitionId partitions = 1 + random.below(5U);
    std::vector<PartitionId> wanted(objects);
    for (PartitionId& partition : wanted) partition = random.below(partitions);
    const Placement next = placement.rearranged(wanted, partitions);
    for (ObjectId id = 0; id < objects; ++id) {
      ASSERT_EQ(next.partition_of(id), wanted[placement.position_of(id)]);
      ASSERT_EQ(next.object_at(next.position_of(id)), id);
    }
    placement = next;
  }
}

TEST(Placement, MovingOneObjectChangesTwoPositionsAndMergingNone) {
  const Placement blocks = Placement::block(100, 2);
  std::vector<PartitionId> wanted(100, 1);
  std::fill_n(wanted.begin(), 50, 0);
  wanted[7] = 1;
  const Placement next = blocks.rearranged(wanted, 2);
  const Placement one = next.merged();
  int changed = 0;
  for (ObjectId id = 0; id < 100; ++id) {
    changed += next.position_of(id) != id ? 1 : 0;
    EXPECT_EQ(one.position_of(id), next.position_of(id));
    EXPECT_EQ(one.partition_of(id), 0U);
  }
  EXPECT_EQ(changed, 2);
}

}  // namespace weft::test::placement
