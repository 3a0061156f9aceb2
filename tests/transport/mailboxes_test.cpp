#include "transport/mailboxes.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <thread>

namespace weft::detail {
namespace {

// Mostly small, with every size around a cache line's, and now and then larger than any block.
std::vector<std::byte> numbered_batch(std::size_t sender, std::size_t number) {
  std::vector<std::byte> batch(number % 1000 == 999 ? 100'000 : 1 + number % 300);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    batch[i] = static_cast<std::byte>(sender * 31 + number * 7 + i);
  }
  return batch;
}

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

void expect_all_to_hear_all(PartitionId partitions, std::size_t count) {
  Mailboxes mailboxes(partitions);
  const auto talk = [&](PartitionId self) {
    std::vector<std::size_t> heard(partitions);
    for (std::size_t sent = 0, total = 0; sent < count || total < count * (partitions - 1);
         ++sent) {
      for (PartitionId to = 0; to < partitions && sent < count; ++to) {
        if (to != self) mailboxes.send(self, to, numbered_batch(self, sent));
      }
      mailboxes.prefetch(self);
      for (; const auto delivery = mailboxes.receive(self); ++total) {
        const auto expected = numbered_batch(delivery->from, heard[delivery->from]++);
        EXPECT_TRUE(std::equal(delivery->batch.begin(), delivery->batch.end(), expected.begin(),
                               expected.end()));
      }
      if (sent >= count) std::this_thread::yield();
    }
    EXPECT_EQ(std::count(heard.begin(), heard.end(), count), partitions - 1);
  };
  std::vector<std::jthread> threads;
  for (PartitionId id = 0; id < partitions; ++id) threads.emplace_back(talk, id);
}

TEST(Mailboxes, EveryPairOfThreadsHearsEachBatchOnceAndInOrder) { expect_all_to_hear_all(5, 1500); }

// Each has links to the first 16 only, so the last ones hear from all by their inboxes.
TEST(Mailboxes, SoDoThoseThatShareAnInbox) { expect_all_to_hear_all(24, 200); }

}  // namespace
}  // namespace weft::detail
