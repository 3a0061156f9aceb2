#include "core/pending/event_sorter.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace weft::detail {
namespace {

// The first and the last differ only in their senders.
TEST(EventSorter, FindsADifferenceThatOnlyTheMiddleOfATieHas) {
  for (const EventKey odd : {EventKey{5, 1, 0, 4}, EventKey{5, 0, 1, 4}, EventKey{5, 0, 0, 4.5}}) {
    std::vector<Envelope> envelopes(200);
    std::vector<Entry> entries;
    for (ObjectId i = 0; i < envelopes.size(); ++i) {
      envelopes[i].key = i % 4 == 1 ? odd : EventKey{5, 0, 0, 4};
      envelopes[i].key.sender = i * 37 % 200;
      entries.push_back({5, &envelopes[i]});
    }
    std::vector<Entry> expected = entries;
    std::sort(expected.begin(), expected.end());
    std::vector<Entry> sorted(entries.size());
    EventSorter().sort(entries, sorted.data());
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      EXPECT_EQ(sorted[i].envelope, expected[i].envelope);
      EXPECT_EQ(sorted[i].time, 5);
    }
  }
}

// Each sender's 40 events are cut into bursts of 10, which may overlap in their sequence numbers.
TEST(EventSorter, SortsBurstsWhetherOrNotTheyOverlap) {
  for (const bool overlap : {false, true}) {
    std::vector<Envelope> envelopes(400);
    std::vector<Entry> entries;
    for (std::uint32_t i = 0; i < envelopes.size(); ++i) {
      const std::uint32_t burst = i / 10 * 7 % 40;
      const std::uint32_t sequence = overlap ? i % 10 * 4 + burst % 4 : burst % 4 * 10 + i % 10;
      envelopes[i].key = {5, 0, 0, burst < 20 ? 4.0 : 3.0, burst / 4, sequence};
      entries.push_back({5, &envelopes[i]});
    }
    std::vector<Entry> sorted(entries.size());
    std::vector<Entry> expected = entries;
    std::sort(expected.begin(), expected.end());
    EventSorter().sort(entries, sorted.data());
    EXPECT_TRUE(std::ranges::equal(sorted, expected, {}, &Entry::envelope, &Entry::envelope));
  }
}

}  // namespace
}  // namespace weft::detail
