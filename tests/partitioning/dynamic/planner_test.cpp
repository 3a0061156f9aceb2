#include "partitioning/dynamic/planner.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "support/script.hpp"

namespace weft::test::planner {

using detail::Assignment;
using detail::EventSample;

constexpr ObjectId half = 256;

// Plans for two kinds of `half` objects each, which begin in two blocks.
struct Scene {
  Scene() {
    Builder builder(blueprint);
    for (int kind = 0; kind < 2; ++kind) Script{half, {}}(builder);
    blueprint.seal();
  }

  // `draw` gives an event's receiver, sender and cost, at a time from 0 to 1.
  detail::Plan plan(const std::function<EventSample(Random&, Time)>& draw,
                    bool may_use_metis = false) const {
    const detail::ObjectGroups groups(blueprint, detail::Placement::block(2 * half, 2));
    Random random(1);
    std::vector<EventSample> samples;
    for (int i = 0; i < 8000; ++i) {
      samples.push_back(draw(random, i / 8000.0));
      samples.back().time = i;
      samples.back().delay = 1000;
    }
    const detail::Workload workload(groups, samples, 1, 2);
    return detail::plan_placement({groups, workload, 2, &groups.first_assignment(), may_use_metis});
  }

  detail::Blueprint blueprint{1};
};

EventSample event(ObjectId receiver, ObjectId sender, float nanoseconds = 50) {
  return {receiver, sender, 0, 0, nanoseconds};
}

int in_partition_1(const Assignment& assignment, ObjectId first, ObjectId end) {
  return static_cast<int>(std::count(assignment.begin() + first, assignment.begin() + end, 1U));
}

TEST(Planner, RandomTrafficOfEvenLoadMovesNothing) {
  const detail::Plan plan = Scene().plan(
      [](Random& random, Time) { return event(random.below(2 * half), random.below(2 * half)); },
      true);
  EXPECT_EQ(plan.gain, 0);
  EXPECT_EQ(in_partition_1(plan.assignment, 0, half), 0);
}

TEST(Planner, RoutersAreSplitAndEachHostFollowsItsRouter) {
  const detail::Plan plan = Scene().plan([](Random& random, Time) {
    const ObjectId router = random.below(half);
    return random.bernoulli(0.02) ? event(half + router, router)
                                  : event(router, (router + 1) % half);
  });
  EXPECT_GT(plan.gain, 0.4);
  for (ObjectId router = 0; router < half; ++router) {
    EXPECT_EQ(plan.assignment[router], plan.assignment[half + router]);
  }
}

TEST(Planner, LoadIsCostAndNotTheNumberOfEvents) {
  const detail::Plan plan = Scene().plan([](Random& random, Time) {
    const ObjectId id = random.below(2 * half);
    return event(id, id, id < 16 ? 20'000 : 50);
  });
  EXPECT_NEAR(in_partition_1(plan.assignment, 0, 16), 8, 2);
}

TEST(Planner, AFrontThatMovesIsSharedWhereverItWillBe) {
  const detail::Plan plan = Scene().plan([](Random& random, Time time) {
    const auto id = static_cast<ObjectId>(100 * time) + random.below(32U);
    return event(id, id);
  });
  for (ObjectId front = 0; front + 32 <= 2 * half; front += 8) {
    EXPECT_NEAR(in_partition_1(plan.assignment, front, front + 32), 16, 6) << front;
  }
}

TEST(Planner, PairsThatTalkComeTogether) {
  const detail::Plan plan = Scene().plan(
      [](Random& random, Time) {
        const ObjectId id = random.below(half);
        const ObjectId partner = half + id * 77 % half;
        return random.bernoulli(0.5) ? event(id, partner) : event(partner, id);
      },
      true);
  int together = 0;
  for (ObjectId id = 0; id < half; ++id)
    together += plan.assignment[id] == plan.assignment[half + id * 77 % half] ? 1 : 0;
  EXPECT_GT(together, 0.9 * half);
  EXPECT_NEAR(in_partition_1(plan.assignment, 0, 2 * half), half, 0.15 * half);
}

}  // namespace weft::test::planner
