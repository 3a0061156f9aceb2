#include "core/pending/pending_set.hpp"

#include <cmath>

namespace weft::detail {
namespace {

// Entries that the sorter handles inside the cache.
constexpr std::size_t max_sorted_at_once = 8192;
constexpr std::size_t least_spread = 48;  // the fewest entries that get a rung of their own
constexpr std::size_t max_rungs = 24;
constexpr std::ptrdiff_t max_shifted = 64;  // the most entries that an insertion into the run moves
constexpr std::size_t room_before_run = 8;

constexpr auto later_entry = [](const Entry& a, const Entry& b) { return b < a; };

}  // namespace

PendingSet::PendingSet() : run_(room_before_run + max_ahead + 1, padding()) {
  next_ = end_ = run_.data() + room_before_run;
  keep_one_rung();
}

void PendingSet::keep_one_rung() {
  if (rungs_.empty()) rungs_.emplace_back().buckets.resize(1);
}

// Moves the staged entries into their buckets.
void PendingSet::file_staged() {
  const std::size_t count = std::exchange(staged_count_, 0);
  std::array<Bucket*, std::tuple_size_v<decltype(staged_)>> buckets;
  Rung* const finest = &rungs_.back();
  for (std::size_t i = 0; i < count; ++i) {
    Rung* rung = rungs_.data();
    std::ptrdiff_t index = rung->index_of(staged_[i].time);
    while (rung != finest && index < rung->next) index = (++rung)->index_of(staged_[i].time);
    buckets[i] = rung->buckets.data() + std::max(index, rung->next);
  }
  std::size_t filed = 0;
  try {
    for (; filed < count; ++filed) store_.append(*buckets[filed], staged_[filed]);
  } catch (...) {
    while (filed < count) staged_[staged_count_++] = staged_[filed++];
    throw;
  }
}

// Adds an entry whose time falls inside the sorted run.
void PendingSet::push_late(Entry entry) {
  const bool near_front = end_ - next_ <= max_shifted || entry < next_[max_shifted];
  if (near_front && next_ - run_.data() > 1) {
    Entry* hole = --next_;
    for (; hole + 1 != end_ && hole[1] < entry; ++hole) *hole = hole[1];
    *hole = entry;
  } else {
    try {
      late_.push_back(entry);
    } catch (...) {
      staged_[staged_count_++] = entry;
      throw;
    }
    std::push_heap(late_.begin(), late_.end(), later_entry);
  }

  // If entries keep falling inside the run, it covers too long a time: return it to the buckets.
  if (--late_allowance_ != 0) return;
  const std::size_t held = late_.size() + static_cast<std::size_t>(end_ - next_);
  late_allowance_ = least_spread + 2 * held;
  if (held < least_spread || rungs_.size() >= max_rungs) return;
  take_run();
  refill();
}

// Moves the run and the late heap to `scratch_`.
void PendingSet::take_run() {
  scratch_.assign(next_, end_);
  scratch_.insert(scratch_.end(), late_.begin(), late_.end());
  late_.clear();
  next_ = end_ = run_.data() + room_before_run;
  in_scratch_ = scratch_.size();
}

// Makes `*next_` the earliest entry of the set, or returns false if the set is empty.
bool PendingSet::bring_top_forward() {
  if (late_.empty()) {
    if (size_ == 0) return false;
    refill();
  } else if (next_ == end_ || late_.front() < *next_) {
    // If there is no free place before the run, its first entry changes places with the heap's.
    std::pop_heap(late_.begin(), late_.end(), later_entry);
    if (next_ == run_.data()) {
      std::swap(*next_, late_.back());
      std::push_heap(late_.begin(), late_.end(), later_entry);
    } else {
      *--next_ = late_.back();
      late_.pop_back();
    }
  }
  return true;
}

// Makes a new run from the next bucket. What is left of the old run is in `scratch_`.
void PendingSet::refill() {
  file_staged();
  do {
    const bool gives_back = in_scratch_ != 0;
    Rung& rung = rungs_.back();
    const bool is_last = rung.next + 1 == std::ssize(rung.buckets);
    store_.take(rung.buckets.data()[rung.next], scratch_, in_scratch_);
    if (!is_last) {
      ++rung.next;
    } else if (rungs_.size() > 1) {
      rungs_.pop_back();
    } else {
      rung.scale = rung.last = 0;
      rung.next = 0;
      rung.buckets.resize(1);
    }
    const std::size_t too_many = is_last || gives_back ? least_spread : max_sorted_at_once;
    if (in_scratch_ >= too_many) spread();
  } while (in_scratch_ == 0);

  const std::size_t count = in_scratch_;
  if (const std::size_t needed = room_before_run + count + max_ahead + 1; run_.size() < needed) {
    run_.resize(needed + needed / 2, padding());
  }
  next_ = run_.data() + room_before_run;
  end_ = next_ + count;
  in_scratch_ = 0;
  sorter_.sort({scratch_.data(), count}, next_);
  for (std::size_t i = 0; i <= max_ahead; ++i) __builtin_prefetch(next_[i].envelope);
  run_limit_ = end_[-1].time;
  late_allowance_ = least_spread + 2 * count;
}

// Spreads the entries in `scratch_`, which are the earliest in the set, over a new rung. It leaves
// them if their times are too close to tell apart, or there are too many rungs.
void PendingSet::spread() {
  const std::size_t count = in_scratch_;
  const auto [least, greatest] = time_span({scratch_.data(), count});
  // Few enough buckets that the ends of all stay in the cache, and enough that each bucket can be
  // sorted inside the cache.
  const double buckets = std::ceil(std::min(3 * std::sqrt(count), static_cast<double>(count) / 4));
  const double scale = (buckets - 0.5) / (greatest - least);
  if (scale == never || rungs_.size() >= max_rungs) return;

  // A rung of one empty bucket is dropped, since the new rung's last bucket covers the same times.
  if (rungs_.size() == 1 && rungs_[0].last == 0 && rungs_[0].buckets[0].end == nullptr) {
    rungs_.clear();
  }
  Rung& rung = rungs_.emplace_back(Rung{least, scale, buckets, 0, {}});
  rung.buckets.resize(static_cast<std::size_t>(buckets) + 1);
  const std::span entries(scratch_.data(), std::exchange(in_scratch_, 0));
  auto entry = entries.begin();
  try {
    for (; entry != entries.end(); ++entry) {
      store_.append(rung.buckets.data()[rung.index_of(entry->time)], *entry);
    }
  } catch (...) {
    while (entry != entries.end()) entries[in_scratch_++] = *entry++;
    throw;
  }
  if (scratch_.size() > 16 * max_sorted_at_once) scratch_ = std::vector<Entry>();
}

std::vector<Entry> PendingSet::take_all() {
  file_staged();
  take_run();
  for (Rung& rung : rungs_) {
    for (Bucket& bucket : rung.buckets) store_.take(bucket, scratch_, in_scratch_);
  }
  scratch_.resize(in_scratch_);
  rungs_.clear();
  keep_one_rung();
  run_limit_ = -never;
  size_ = in_scratch_ = 0;
  return std::exchange(scratch_, {});
}

}  // namespace weft::detail
