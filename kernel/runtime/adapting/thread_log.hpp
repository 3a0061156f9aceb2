#pragma once

#include <cstdint>
#include <vector>
#include <weft/types.hpp>

#include "base/counters.hpp"

namespace weft::detail {

// How many threads a run has used, and when.
class ThreadLog {
 public:
  struct Entry {
    double seconds;  // since the run began
    Time time;
    std::uint32_t threads;
  };

  // From now on the run uses this many.
  void note(const Entry& entry) {
    if (!entries_.empty() && entries_.back().threads == entry.threads) return;
    if (!entries_.empty()) {
      ++changes_;
      thread_seconds_ += (entry.seconds - entries_.back().seconds) * entries_.back().threads;
    }
    // A long run makes many trials. The oldest go, in pairs, so that the numbers still alternate.
    if (entries_.size() == most_entries) entries_.erase(entries_.begin() + 1, entries_.begin() + 3);
    entries_.push_back(entry);
  }

  const std::vector<Entry>& entries() const { return entries_; }

  void report(Counters& counters, double seconds) const {
    const Entry& last = entries_.back();
    const double thread_seconds = thread_seconds_ + (seconds - last.seconds) * last.threads;
    counters.gauge("mean_threads", changes_ != 0 ? thread_seconds / seconds : last.threads);
    counters.count("thread_changes", changes_);
  }

 private:
  static constexpr std::size_t most_entries = 256;

  std::vector<Entry> entries_;
  std::uint64_t changes_ = 0;
  double thread_seconds_ = 0;
};

}  // namespace weft::detail
