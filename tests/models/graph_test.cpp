#include "epidemic/graph.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace weft::models::epidemic {
namespace {

TEST(Graph, WattsStrogatzMovesItsShareOfARingsContacts) {
  Random random(1);
  const Graph graph = watts_strogatz(5000, 3, 0.2, random);
  ASSERT_EQ(graph.contacts(), 15000U);
  double near = 0;
  for (ObjectId person = 0; person < 5000; ++person) {
    for (const ObjectId other : graph.neighbours(person)) {
      if ((other + 5000 - person) % 5000 <= 3) ++near;
    }
  }
  EXPECT_NEAR(near / 15000, 0.8, 0.015);
}

TEST(Graph, CompleteRingHasNowhereToRewire) {
  Random random(1);
  EXPECT_EQ(watts_strogatz(7, 3, 1, random).contacts(), 21U);
}

// With m links each, a share m (m + 1) / (k (k + 1)) of people have k contacts or more.
TEST(Graph, BarabasiAlbertDegreesFollowThePowerLaw) {
  Random random(1);
  const Graph graph = barabasi_albert(20000, 3, random);
  EXPECT_EQ(graph.contacts(), 6U + 3 * (20000 - 4));
  for (const double k : {3, 6, 20}) {
    double count = 0;
    for (ObjectId person = 0; person < 20000; ++person) {
      if (graph.neighbours(person).size() >= k) ++count;
    }
    const double share = 12 / (k * (k + 1));
    EXPECT_NEAR(count / 20000, share, share / 10) << k;
  }
}

}  // namespace
}  // namespace weft::models::epidemic
