#include "transport/channel.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <thread>

#include "transport/numbered_batch.hpp"

namespace weft::detail {

TEST(Channel, BatchesCrossThreadsWholeAndInOrder) {
  constexpr std::size_t count = 20'000;
  Channel channel;
  const std::jthread sender([&] {
    for (std::size_t i = 0; i < count; ++i) channel.send(numbered_batch(0, i));
  });
  for (std::size_t received = 0; received < count;) {
    if (const auto batch = channel.receive(); batch.empty()) {
      std::this_thread::yield();
    } else {
      const auto expected = numbered_batch(0, received++);
      ASSERT_TRUE(std::equal(batch.begin(), batch.end(), expected.begin(), expected.end()));
    }
  }
  EXPECT_TRUE(channel.receive().empty());
}

TEST(Channel, ABatchStaysValidWhileMoreAreSent) {
  Channel channel;
  const auto first = numbered_batch(0, 100);
  channel.send(first);
  const auto batch = channel.receive();
  for (std::size_t i = 0; i < 1000; ++i) channel.send(numbered_batch(1, i));
  EXPECT_TRUE(std::equal(batch.begin(), batch.end(), first.begin(), first.end()));
}

TEST(Channel, ASteadyFlowKeepsToAFewSmallBlocks) {
  Channel channel;
  std::set<const std::byte*> places;
  for (std::size_t i = 0; i < 10'000; ++i) {
    channel.send(numbered_batch(0, 200));
    places.insert(channel.receive().data());
    ASSERT_TRUE(channel.receive().empty());
  }
  EXPECT_LE(places.size(), 24);
}

}  // namespace weft::detail
