#include "core/pending/event_sorter.hpp"

#include <algorithm>

namespace weft::detail {
namespace {

// A power of two. From this many on, an insertion sort is too slow.
constexpr std::uint32_t crowd = 16;
constexpr int last_key_part = 3;
constexpr int max_nesting = 6;

// A number that never falls as the given part of the key rises.
double key_part(const EventKey& key, int part) {
  constexpr double shift = 1 << 21;
  if (part == 1) return key.priority * shift + key.depth;
  if (part == 2) return key.send_time;
  return key.sender * shift + std::min<double>(key.sequence, shift - 1);
}

// The first part after the time that may tell two keys apart.
int deciding_part(const EventKey& a, const EventKey& b) {
  if (a.priority != b.priority || a.depth != b.depth) return 1;
  return a.send_time != b.send_time ? 2 : last_key_part;
}

void insertion_sort(Entry* first, Entry* last) {
  for (Entry* next = first + 1; next < last; ++next) {
    if (next[-1].time < next->time) continue;
    const Entry moving = *next;
    Entry* hole = next;
    for (; hole != first && moving < hole[-1]; --hole) *hole = hole[-1];
    *hole = moving;
  }
}

}  // namespace

std::pair<Time, Time> time_span(std::span<const Entry> entries) {
  Time least = entries.front().time;
  Time greatest = least;
  for (const Entry& entry : entries) {
    least = std::min(least, entry.time);
    greatest = std::max(greatest, entry.time);
  }
  return {least, greatest};
}

void EventSorter::sort(std::span<Entry> from, Entry* to, int part, int nesting) {
  const std::size_t size = from.size();
  if (size < crowd / 2) return insertion_sort(to, std::copy(from.begin(), from.end(), to));

  const auto [least, greatest] = time_span(from);
  if (least == greatest && part < last_key_part) return sort_ties(from, to, part + 1);
  const std::size_t bins = 2 * size;
  const double scale = (static_cast<double>(bins) - 0.5) / (greatest - least);
  if (scale == never || nesting > max_nesting) {
    return std::sort(to, std::copy(from.begin(), from.end(), to));
  }

  if (bin_of_.size() < size) bin_of_.resize(size);
  bin_end_.assign(bins, 0);
  for (std::size_t i = 0; i < size; ++i) {
    bin_of_[i] = static_cast<std::uint32_t>((from[i].time - least) * scale);
    ++bin_end_[bin_of_[i]];
  }
  std::uint32_t all_counts = 0;
  std::uint32_t start = 0;
  for (std::uint32_t& bin : bin_end_) {
    all_counts |= bin;
    start += std::exchange(bin, start);
  }
  for (std::size_t i = 0; i < size; ++i) to[bin_end_[bin_of_[i]]++] = from[i];
  if (all_counts < crowd) return insertion_sort(to, to + size);

  std::vector<std::pair<std::uint32_t, std::uint32_t>> crowds;
  start = 0;
  for (const std::uint32_t end : bin_end_) {
    if (end - start >= crowd) crowds.emplace_back(start, end);
    start = end;
  }
  start = 0;
  for (const auto& [first, last] : crowds) {
    insertion_sort(to + start, to + first);
    std::copy(to + first, to + last, from.data() + first);
    sort(from.subspan(first, last - first), to + first, part, nesting + 1);
    start = last;
  }
  insertion_sort(to + start, to + size);
}

// Each look at an envelope may miss the cache. So the two ends suggest the part to sort by, and the
// pass that reads it is repeated only if it meets a difference in an earlier one.
void EventSorter::sort_ties(std::span<Entry> from, Entry* to, int least_part) {
  const Time shared = from.front().time;
  const EventKey front = from.front().envelope->key;
  int part = std::max(deciding_part(front, from.back().envelope->key), least_part);
  for (int read = 0; read != part; part = std::max(part, least_part)) {
    read = part;
    for (Entry& entry : from) {
      entry.time = key_part(entry.envelope->key, read);
      part = std::min(part, deciding_part(front, entry.envelope->key));
    }
  }
  sort(from, to, part, 0);
  for (Entry& entry : std::span(to, from.size())) entry.time = shared;
}

}  // namespace weft::detail
