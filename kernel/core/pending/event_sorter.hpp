#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/envelope.hpp"

namespace weft::detail {

// An envelope with its time beside it, so that most comparisons never load the envelope.
struct Entry {
  Time time;
  Envelope* envelope;

  friend bool operator<(const Entry& a, const Entry& b) {
    if (a.time != b.time) [[likely]] {
      return a.time < b.time;
    }
    return runs_before(*a.envelope, *b.envelope);
  }
};

// The least and greatest time in `entries`, which is not empty.
std::pair<Time, Time> time_span(std::span<const Entry> entries);

// Sorts entries into event order, in linear time and with few branches to mispredict: it deals them
// into bins by time, and an insertion sort puts right the few that share a bin. Many in one bin
// are dealt again, and many at one instant are dealt by the next part of the key.
class EventSorter {
 public:
  // Leaves `from` in any order. `to` has the same size, which is not 0.
  void sort(std::span<Entry> from, Entry* to) { sort(from, to, 0, 0); }

 private:
  // `Entry::time` stands for part number `part` of the key; all earlier parts are equal.
  void sort(std::span<Entry> from, Entry* to, int part, int nesting);
  void sort_into_bins(std::span<Entry> from, Entry* to, int part, int nesting);
  void sort_ties(std::span<Entry> from, Entry* to, int least_part);

  bool sort_bursts(std::span<const Entry> from, Entry* to);

  // Consecutive entries that one sender sent at one time, in order. It begins as an envelope does,
  // so that bursts can be sorted as envelopes are.
  struct Burst {
    Envelope first;
    std::uint32_t last_sequence;
    std::uint32_t begin;
    std::uint32_t end;
  };

  std::vector<Burst> bursts_;
  std::vector<Entry> burst_order_;
  std::vector<std::uint32_t> bin_of_;
  std::vector<std::uint32_t> bin_end_;
};

}  // namespace weft::detail
