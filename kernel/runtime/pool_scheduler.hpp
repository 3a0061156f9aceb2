#pragma once

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <optional>
#include <vector>

#include "base/arena.hpp"
#include "runtime/scheduler.hpp"

namespace weft::detail {

// Steps partitions on a TBB pool.
//
// A worker keeps to its own partitions while any of them has work, so that they stay in its cache.
// When none has, it takes over the free partition that is furthest behind. No worker ever waits for
// another in particular: TBB does not promise to run them at the same time, and any one of them can
// finish the run alone.
class PoolScheduler final : public Scheduler {
 public:
  explicit PoolScheduler(std::uint32_t threads);

  void begin(std::span<const std::unique_ptr<Partition>> partitions) override;
  bool run_slice(const std::atomic<bool>* hurry) override;

 private:
  using Clock = std::chrono::steady_clock;

  // A partition, and who may step it. Taking and leaving it hands its memory between threads.
  struct alignas(cache_line) Seat {
    Partition* partition = nullptr;
    std::atomic<bool> taken = false;  // for good, once the partition is done
    std::atomic<std::uint32_t> owner = 0;
    std::atomic<Time> clock = 0;
    std::atomic<std::uint64_t> visits = 0;
  };

  void work(std::uint32_t worker) noexcept;
  void work_as_regular(std::uint32_t worker);
  void work_as_spare();
  bool visit(Seat& seat, int steps, int patience);
  Seat* furthest_behind(std::uint32_t worker);
  bool slice_is_over();

  const std::uint32_t threads_;
  // Workers beyond the number of cores are spares: they own nothing, and mostly sleep.
  const std::uint32_t regulars_;
  std::optional<tbb::global_control> allowance_;
  tbb::task_arena arena_;
  std::vector<Seat> seats_;
  const std::atomic<bool>* hurry_ = nullptr;
  Clock::time_point deadline_;
  std::exception_ptr error_;  // written by whoever sets `failed_`
  std::mutex nap_mutex_;
  std::condition_variable stopped_;  // wakes the spares at the end of a slice
  alignas(cache_line) std::atomic<bool> stop_ = false;
  std::atomic<bool> failed_ = false;
  std::atomic<std::size_t> running_ = 0;
};

}  // namespace weft::detail
