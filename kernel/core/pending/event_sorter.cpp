#include "core/pending/event_sorter.hpp"

#include <algorithm>
#include <new>

namespace weft::detail {
namespace {

// A bin of this many entries, a power of two, is a crowd: too many for an insertion sort.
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

// For keys of one time. A send time is never -0 or NaN, so the bytes can be compared.
bool same_but_for_sequence(const EventKey& a, const EventKey& b) {
  constexpr std::size_t first = offsetof(EventKey, priority);
  const auto bytes = [](const EventKey& key) {
    return reinterpret_cast<const std::byte*>(&key) + first;
  };
  return std::memcmp(bytes(a), bytes(b), offsetof(EventKey, sequence) - first) == 0;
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

// With no memory for its bins it sorts by comparison, so a failure never loses an entry.
void EventSorter::sort(std::span<Entry> from, Entry* to, int part, int nesting) {
  try {
    sort_into_bins(from, to, part, nesting);
  } catch (const std::bad_alloc&) {
    std::sort(to, std::copy(from.begin(), from.end(), to));
  }
}

// It allocates nothing once it has begun to overwrite `from`.
void EventSorter::sort_into_bins(std::span<Entry> from, Entry* to, int part, int nesting) {
  const std::size_t size = from.size();
  if (size < crowd / 2) return insertion_sort(to, std::copy(from.begin(), from.end(), to));

  const auto [least, greatest] = time_span(from);
  if (least == greatest && part < last_key_part) {
    if (part != 0 || !sort_bursts(from, to)) sort_ties(from, to, part + 1);
    return;
  }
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

// Events tie mostly because one handler sent many with the same delay, and those still lie together
// and in order. So this reads each envelope once, sorts only the first of each burst, and copies
// the rest behind it. It returns false, with `from` unchanged, if the bursts are short or overlap.
bool EventSorter::sort_bursts(std::span<const Entry> from, Entry* to) {
  constexpr std::uint32_t prefetched = 16;
  const auto size = static_cast<std::uint32_t>(from.size());
  bursts_.clear();
  for (std::uint32_t i = 0; i < size;) {
    const Envelope& first = *from[i].envelope;
    const std::uint32_t begin = i;
    std::uint32_t sequence = first.key.sequence;
    for (++i; i < size; ++i) {
      __builtin_prefetch(from[std::min(i + prefetched, size - 1)].envelope);
      const EventKey& key = from[i].envelope->key;
      if (!same_but_for_sequence(key, first.key) || key.sequence <= sequence) break;
      sequence = key.sequence;
    }
    bursts_.push_back({first, sequence, begin, i});
    if (2 * bursts_.size() > i + 32) return false;
  }

  const std::size_t count = bursts_.size();
  burst_order_.resize(2 * count);
  for (std::size_t i = 0; i < count; ++i) burst_order_[i] = {from[0].time, &bursts_[i].first};
  sort_ties({burst_order_.data(), count}, &burst_order_[count], 1);

  const Burst* previous = nullptr;
  for (const Entry& entry : std::span(burst_order_).subspan(count)) {
    const auto* burst = reinterpret_cast<const Burst*>(entry.envelope);
    if (previous != nullptr && same_but_for_sequence(burst->first.key, previous->first.key) &&
        burst->first.key.sequence <= previous->last_sequence) {
      return false;
    }
    for (std::uint32_t i = burst->begin; i < burst->end; ++i) *to++ = from[i];
    previous = burst;
  }
  return true;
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
