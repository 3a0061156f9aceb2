#include "core/pending/pending_set.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <deque>
#include <functional>
#include <set>

#include <weft/random.hpp>

namespace weft::detail {
namespace {

// Holds `size` events, each replaced by a later or, now and then, an earlier one, and compares
// every pop with std::set.
void expect_order_of_std_set(int size, const std::function<Time(Random&, int turn)>& delay) {
  Random random(static_cast<std::uint64_t>(size));
  std::deque<Envelope> envelopes;
  PendingSet pending;
  std::set<Entry> reference;
  const auto push = [&](Time time) {
    Envelope& envelope = envelopes.emplace_back();
    envelope.key = {time,
                    random.below(2),
                    random.below(2U),
                    std::floor(3 * random.uniform()),
                    random.below(500U),
                    random.below(2U)};
    envelope.serial = static_cast<std::uint32_t>(envelopes.size());
    pending.push(&envelope);
    reference.insert({time, &envelope});
  };

  push(0);
  push(1e9);
  for (int turn = 0; !reference.empty(); ++turn) {
    ASSERT_EQ(pending.size(), reference.size());
    ASSERT_EQ(pending.top(), reference.begin()->envelope) << "size " << size << ", turn " << turn;
    const Time now = reference.begin()->time;
    pending.pop();
    reference.erase(reference.begin());
    if (turn > 4 * size + 3000) continue;
    push(now + delay(random, turn));
    if (std::ssize(reference) < size) push(now + delay(random, turn));
    if (random.bernoulli(0.01)) push(now * random.uniform(0.9, 1));
  }
  EXPECT_EQ(pending.top(), nullptr);
}

void expect_order_at_all_sizes(const std::function<Time(Random&, int turn)>& delay) {
  for (const int size : {1, 40, 700, 12000}) expect_order_of_std_set(size, delay);
}

TEST(PendingSet, OrdersExponentialDelays) {
  expect_order_at_all_sizes([](Random& random, int) { return random.exponential(); });
}

TEST(PendingSet, OrdersThousandsOfTies) {
  expect_order_at_all_sizes([](Random& random, int) { return random.below(3); });
}

TEST(PendingSet, OrdersDelaysOfEveryMagnitude) {
  expect_order_at_all_sizes(
      [](Random& random, int) { return std::ldexp(random.uniform(), random.below(2000) - 1070); });
}

TEST(PendingSet, OrdersADensityThatKeepsChanging) {
  expect_order_at_all_sizes(
      [](Random& random, int turn) { return random.exponential(turn / 900 % 2 == 0 ? 1 : 1e-4); });
}

}  // namespace
}  // namespace weft::detail
