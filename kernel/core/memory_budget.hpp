#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/arena.hpp"

namespace weft::detail {

// A process's `memory_limit_mb`, and what its partitions use of it. Each has an account that only
// it writes. Small changes are not published, so the total is short by under 2% of the limit.
class MemoryBudget {
 public:
  MemoryBudget(std::size_t limit, std::size_t accounts)
      : limit_(limit),
        grain_(std::min<std::size_t>(limit / 64 / std::max<std::size_t>(accounts, 1), 1 << 20)),
        accounts_(accounts) {}

  std::size_t limit() const { return limit_; }
  std::size_t accounts() const { return accounts_.size(); }

  // Sets one account, and returns the total.
  std::size_t update(std::size_t account, std::size_t bytes) {
    std::size_t& published = accounts_[account].published;
    if (std::max(bytes, published) - std::min(bytes, published) > grain_) {
      total_.fetch_add(bytes - published, std::memory_order_relaxed);
      published = bytes;
    }
    return total_.load(std::memory_order_relaxed) - published + bytes;
  }

  // Says, at each step, whether the total is over the limit although this partition has given back
  // all that it can.
  void set_exhausted(std::size_t account, bool exhausted) {
    auto& steps = accounts_[account].exhausted_steps;
    const std::uint64_t before = steps.load(std::memory_order_relaxed);
    if (exhausted || before != 0)
      steps.store(exhausted ? before + 1 : 0, std::memory_order_relaxed);
  }

  // Whether every partition has been exhausted for `steps` steps running.
  bool all_exhausted(std::uint64_t steps) const {
    return std::all_of(accounts_.begin(), accounts_.end(), [steps](const Account& account) {
      return account.exhausted_steps.load(std::memory_order_relaxed) >= steps;
    });
  }

 private:
  struct alignas(cache_line) Account {
    std::size_t published = 0;
    std::atomic<std::uint64_t> exhausted_steps = 0;
  };

  const std::size_t limit_;
  const std::size_t grain_;
  std::vector<Account> accounts_;
  alignas(cache_line) std::atomic<std::size_t> total_ = 0;
};

}  // namespace weft::detail
