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

}  // namespace
}  // namespace weft::detail
