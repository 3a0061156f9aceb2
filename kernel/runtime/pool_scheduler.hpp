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
#include "runtime/core_claims.hpp"
#include "runtime/scheduler.hpp"

namespace weft::detail {

// Steps partitions on a TBB pool.
//
// A worker keeps to its own partitions while any of them has work, so that they stay in its cache.
// When none has, it steps those of a worker that is absent, or else takes over the free partition
// that is furthest behind. No worker ever waits for another in particular: TBB does not promise to
// run them at the same time, and any one of them can finish the run alone.
//
// A worker that has had nothing to do for 0.2 ms sleeps briefly. The operating system can then give
// its core to a worker that has lost its own in the middle of a step.
class PoolScheduler final : public Scheduler {
 public:
  // `has_other_ranks` says that partitions may be waiting for other processes.
  PoolScheduler(std::uint32_t most_threads, bool has_other_ranks);

  // Applies from the next leg on.
  void use_threads(std::uint32_t threads);

  void begin(std::span<const std::unique_ptr<Partition>> partitions) override;
  bool run_slice(const SliceLimits& limits) override;

 private:
  using Clock = std::chrono::steady_clock;

  // A partition, and who may step it. Taking and leaving it hands its memory between threads.
  struct alignas(cache_line) Seat {
    Partition* partition = nullptr;
    int events_per_step = 1;          // as many as take about 0.1 ms
    std::atomic<bool> taken = false;  // it stays so once the partition is done
    std::atomic<std::uint32_t> owner = 0;
    std::atomic<Time> clock = 0;
    std::atomic<Time> committed_time = -never;
    std::atomic<std::uint64_t> visits = 0;
  };

  void start_workers(std::uint32_t workers);
  void work(std::uint32_t worker) noexcept;
  void work_as_regular(std::uint32_t worker);
  void work_as_spare();
  bool stand_in(Clock::time_point& now);
  void back_off(std::uint32_t worker, Clock::duration idle);
  void set_present(std::uint32_t worker, bool is_present);
  bool visit(Seat& seat, int steps, int patience, Clock::time_point& now);
  Seat* furthest_behind(std::uint32_t worker);
  bool slice_is_over(Clock::time_point now);

  const std::uint32_t most_threads_;
  const std::uint32_t cores_;
  const bool has_other_ranks_;
  std::uint32_t threads_;
  // There is one regular worker for each core. Any others are spares, which own no partition and
  // mostly sleep.
  std::uint32_t regulars_ = 1;
  std::optional<tbb::global_control> allowance_;
  std::optional<tbb::global_control> stack_size_;
  std::optional<tbb::task_arena> arena_;  // made when a second thread is first needed
  std::optional<CoreClaims> claims_;      // for the first slice after a change of threads
  std::vector<Seat> seats_;
  SliceLimits limits_;
  Clock::time_point deadline_;
  std::exception_ptr error_;  // written by whoever sets `failed_`
  std::mutex nap_mutex_;
  std::condition_variable stopped_;            // wakes the spares at the end of a slice
  std::vector<std::atomic<bool>> is_present_;  // by regular worker: it has started and is awake
  alignas(cache_line) std::atomic<bool> stop_ = false;
  std::atomic<std::uint32_t> absent_ = 0;  // regular workers
  // Until one has reached the commit limit, no worker reads the seats of the others.
  std::atomic<bool> some_seat_at_limit_ = false;
  std::atomic<bool> failed_ = false;
  std::atomic<std::size_t> running_ = 0;
};

}  // namespace weft::detail
