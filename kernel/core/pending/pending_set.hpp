#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "base/cache_aligned.hpp"
#include "core/envelope.hpp"
#include "core/pending/bucket.hpp"
#include "core/pending/event_sorter.hpp"

namespace weft::detail {

// A partition's unprocessed envelopes, earliest first, at a cost that does not grow with their
// number. It is a ladder queue (Tang, Goh and Thng, 2005) and has nothing to tune.
//
// Later envelopes lie unsorted in buckets, each for a range of times. A row of buckets is a rung.
// When a bucket's turn comes it is sorted into the run, the array from which envelopes are popped,
// or, if it is large, spread over a new rung of finer buckets. A rung's last bucket takes
// everything up to where the rung above resumes, and is spread anew in its turn: that is how the
// width of a bucket follows the model.
//
// Invariant: the run and the late heap hold the times up to `run_limit_`, and the rungs and
// `staged_` the rest.
//
// If memory runs out, the set still holds each envelope once, the one being pushed included, but is
// good for nothing more than for_each.
class PendingSet {
 public:
  // How far `ahead` may look.
  static constexpr std::size_t max_ahead = 24;

  PendingSet();

  bool empty() const { return size_ == 0; }
  std::size_t size() const { return size_; }

  // Any time is allowed, however early.
  void push(Envelope* envelope) { push_if(true, envelope); }

  // Pushes if `is_wanted`, without a branch on it: for a condition that is hard to predict.
  void push_if(bool is_wanted, Envelope* envelope) {
    const Entry entry{envelope->key.time, envelope};
    size_ += static_cast<std::size_t>(is_wanted);
    // Written with `&&`, this would be two branches.
    if (static_cast<int>(is_wanted) > static_cast<int>(entry.time > run_limit_)) [[unlikely]] {
      return push_late(entry);
    }
    staged_[staged_count_] = entry;
    staged_count_ += static_cast<std::size_t>(is_wanted);
    if (staged_count_ == staged_.size()) file_staged();
  }

  // The earliest envelope, or null.
  Envelope* top() {
    if (next_ == end_ || !late_.empty()) [[unlikely]] {
      if (!bring_top_forward()) return nullptr;
    }
    return next_->envelope;
  }

  // Removes what top() has just returned.
  void pop() {
    ++next_;
    --size_;
    __builtin_prefetch(next_[max_ahead].envelope);
  }

  // An envelope that is likely to come out after `places` others, or null. For prefetching.
  const Envelope* ahead(std::size_t places) const {
    return next_ + places < end_ ? next_[places].envelope : nullptr;
  }

  // Empties the set, and returns its entries in no order.
  std::vector<Entry> take_all();

  // Calls `visit(const Entry&)` for each, in no order. It allocates nothing.
  template <class Visit>
  void for_each(Visit visit) const {
    std::for_each(next_, end_, visit);
    std::for_each(late_.begin(), late_.end(), visit);
    std::for_each_n(staged_.begin(), staged_count_, visit);
    std::for_each_n(scratch_.begin(), in_scratch_, visit);
    for (const Rung& rung : rungs_) {
      for (const Bucket& bucket : rung.buckets) BucketStore::for_each(bucket, visit);
    }
  }

 private:
  struct Rung {
    Time start = 0;
    double scale = 0;         // buckets for each unit of time
    double last = 0;          // the last bucket's index
    std::ptrdiff_t next = 0;  // the index of the first bucket not yet taken
    std::vector<Bucket> buckets;

    // The index never falls as `time` rises, whatever the rounding.
    std::ptrdiff_t index_of(Time time) const {
      const double index = std::max(time - start, 0.0) * scale;
      return static_cast<std::ptrdiff_t>(index < last ? index : last);
    }
  };

  // An entry past the end of the run is only ever prefetched. It points at memory that is in the
  // cache, since a prefetch of a null pointer can be slow.
  Entry padding() { return {0, reinterpret_cast<Envelope*>(this)}; }

  void file_staged();
  void push_late(Entry entry);
  bool bring_top_forward();
  void refill();
  void take_run();
  void spread();
  void keep_one_rung();

  // The run is [next_, end_), in `run_`, with a free place before it and padding after it.
  Entry* next_ = nullptr;
  Entry* end_ = nullptr;
  Time run_limit_ = -never;
  std::size_t size_ = 0;
  // Entries that are staged for the rungs. They are filed 64 at a time, so that finding a bucket,
  // and the cache misses of writing to it, do not delay each next event.
  std::size_t staged_count_ = 0;
  std::array<Entry, 64> staged_;
  CacheAlignedVector<Rung> rungs_;  // coarsest first; never empty
  CacheAlignedVector<Entry> late_;  // a heap of the entries that fell deep inside the run
  std::size_t late_allowance_ = 0;  // pushes into the run before it is checked for size
  CacheAlignedVector<Entry> run_;
  std::vector<Entry> scratch_;  // entries on their way from one place to another
  std::size_t in_scratch_ = 0;  // how many
  BucketStore store_;
  EventSorter sorter_;
};

}  // namespace weft::detail
