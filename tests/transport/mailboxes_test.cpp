#include "transport/mailboxes.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <thread>

#include "transport/numbered_batch.hpp"

namespace weft::detail {
namespace {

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
