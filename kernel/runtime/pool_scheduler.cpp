#include "runtime/pool_scheduler.hpp"

#include <tbb/task_group.h>

#include <algorithm>
#include <ctime>
#include <thread>

#include "base/machine.hpp"
#include "base/sanitizers.hpp"
#include "core/watched_threads.hpp"

namespace weft::detail {
namespace {

void relax_core() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#endif
}

// A number that changes every few milliseconds. It takes a fifth of the time of the precise clock.
long coarse_tick() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  return time.tv_nsec + time.tv_sec;
}

// Keeps a step near 0.1 ms, so that a slice ends on time however slow the handlers are.
int next_step_size(int events, std::chrono::nanoseconds step) {
  constexpr std::chrono::nanoseconds wanted = std::chrono::microseconds(100);
  constexpr int most = 512;  // more than any engine takes
  if (step < wanted) return std::min(2 * events, most);
  return step < 3 * wanted ? events
                           : static_cast<int>(std::max<std::int64_t>(events * wanted / step, 1));
}

}  // namespace

PoolScheduler::PoolScheduler(std::uint32_t most_threads, bool has_other_ranks)
    : most_threads_(most_threads),
      cores_(most_threads > 1 ? usable_cores() : 1),
      has_other_ranks_(has_other_ranks),
      threads_(most_threads),
      is_present_(most_threads) {}

void PoolScheduler::use_threads(std::uint32_t threads) {
  threads_ = threads;
  claims_.emplace();
}

void PoolScheduler::begin(std::span<const std::unique_ptr<Partition>> partitions) {
  seats_ = std::vector<Seat>(partitions.size());
  regulars_ = std::min({threads_, cores_, static_cast<std::uint32_t>(seats_.size())});
  for (std::size_t i = 0; i < seats_.size(); ++i) {
    seats_[i].partition = partitions[i].get();
    seats_[i].owner = static_cast<std::uint32_t>(i * regulars_ / seats_.size());
  }
  running_ = seats_.size();
}

bool PoolScheduler::run_slice(const SliceLimits& limits) {
  limits_ = limits;
  deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                 std::chrono::duration<double>(limits.seconds));
  stop_ = running_ == 0;
  absent_ = regulars_;
  some_seat_at_limit_ = false;
  for (std::uint32_t worker = 0; worker < regulars_; ++worker) is_present_[worker] = false;
  const auto workers = static_cast<std::uint32_t>(std::min<std::size_t>(threads_, seats_.size()));
  if (workers <= 1) {
    work(0);
  } else {
    start_workers(workers);
  }
  if (failed_) std::rethrow_exception(error_);
  return running_ == 0;
}

// Returns when all have stopped.
void PoolScheduler::start_workers(std::uint32_t workers) {
  if constexpr (WEFT_TSAN) {
    // The sanitizer cannot see how a TBB that was built without it hands tasks over.
    std::vector<std::jthread> others;
    for (std::uint32_t i = 1; i < workers; ++i) others.emplace_back([this, i] { work(i); });
    work(0);
    return;
  }
  if (!arena_) {
    using Control = tbb::global_control;
    if (most_threads_ > Control::active_value(Control::max_allowed_parallelism)) {
      allowance_.emplace(Control::max_allowed_parallelism, most_threads_);
    }
    // A handler that fits on the main thread's stack must fit on a worker's.
    if (thread_stack_bytes() > Control::active_value(Control::thread_stack_size)) {
      stack_size_.emplace(Control::thread_stack_size, thread_stack_bytes());
    }
    arena_.emplace(static_cast<int>(most_threads_));
  }
  arena_->execute([&] {
    tbb::task_group others;
    if (claims_) claims_->claim();
    for (std::uint32_t i = 1; i < workers; ++i) {
      others.run([this, i] {
        if (claims_) claims_->claim();
        work(i);
      });
    }
    if (claims_) std::this_thread::yield();  // to a worker that has woken on this core
    others.run_and_wait([this] { work(0); });
  });
  claims_.reset();
}

// When all partitions have reached the commit limit, only a new slice can raise it. Other ranks may
// not have reached it, and may still need answers from this one.
bool PoolScheduler::slice_is_over(Clock::time_point now) {
  if (stop_.load(std::memory_order_relaxed)) return true;
  const auto is_at_limit = [this](const Seat& seat) {
    return seat.committed_time.load(std::memory_order_relaxed) >= limits_.commit_limit;
  };
  const bool is_held = !has_other_ranks_ && some_seat_at_limit_.load(std::memory_order_relaxed) &&
                       std::ranges::all_of(seats_, is_at_limit);
  if (now < deadline_ && !is_held && (limits_.hurry == nullptr || !*limits_.hurry)) return false;
  stop_ = true;
  return true;
}

void PoolScheduler::work(std::uint32_t worker) noexcept {
  try {
    watch_this_thread();
    if (worker < regulars_) {
      work_as_regular(worker);
    } else {
      work_as_spare();
    }
  } catch (...) {
    if (!failed_.exchange(true)) error_ = std::current_exception();
    stop_ = true;
  }
  const std::lock_guard lock(nap_mutex_);
  stopped_.notify_all();
}

void PoolScheduler::work_as_regular(std::uint32_t worker) {
  std::vector<Seat*> own;
  const auto is_lost = [worker](const Seat* seat) {
    return seat->owner.load(std::memory_order_relaxed) != worker;
  };
  for (Seat& seat : seats_) {
    if (!is_lost(&seat)) own.push_back(&seat);
  }

  set_present(worker, true);
  int idle_rounds = 0;
  Clock::time_point now = Clock::now();
  Clock::time_point last_work = now;
  do {
    // A worker with one partition stays with it even while it waits, unless another worker is
    // absent. Several partitions take turns step by step, so that none runs far ahead of the
    // others.
    const bool has_one = own.size() == 1 && seats_.size() <= regulars_;
    const bool stays = has_one && absent_.load(std::memory_order_relaxed) == 0;
    bool worked = false;
    for (Seat* seat : own) worked |= visit(*seat, has_one ? 16 : 1, stays ? 100 : 0, now);
    std::erase_if(own, is_lost);
    worked = worked || stand_in(now);

    if (!worked && (stays || ++idle_rounds >= 16)) {
      idle_rounds += stays ? 1 : 0;
      // The furthest behind may only be waiting for a message, so the others get their turn too.
      Seat* other = idle_rounds % 2 == 0
                        ? furthest_behind(worker)
                        : &seats_[static_cast<std::size_t>(idle_rounds / 2) % seats_.size()];
      worked = other != nullptr && is_lost(other) && visit(*other, 4, 0, now);
      if (worked && seats_.size() > regulars_) {
        other->owner.store(worker, std::memory_order_relaxed);
        own.push_back(other);
      }
      if (!worked && (stays || idle_rounds > 64)) back_off(worker, now - last_work);
      now = Clock::now();
    }
    if (worked) {
      idle_rounds = 0;
      last_work = now;
    }
  } while (!slice_is_over(now));
}

// Steps the partitions of the workers that have not started or are asleep. Says whether any worked.
bool PoolScheduler::stand_in(Clock::time_point& now) {
  if (absent_.load(std::memory_order_relaxed) == 0) return false;
  bool worked = false;
  for (Seat& seat : seats_) {
    const std::uint32_t owner = seat.owner.load(std::memory_order_relaxed);
    if (!is_present_[owner].load(std::memory_order_relaxed)) worked |= visit(seat, 4, 0, now);
  }
  return worked;
}

// Nobody can stand in for a worker of another rank, so there it stays awake for longer.
void PoolScheduler::back_off(std::uint32_t worker, Clock::duration idle) {
  using std::chrono::microseconds;
  if (idle < microseconds(has_other_ranks_ ? 20'000 : 200)) return;
  set_present(worker, false);
  std::this_thread::sleep_for(microseconds(50));
  set_present(worker, true);
}

void PoolScheduler::set_present(std::uint32_t worker, bool is_present) {
  is_present_[worker].store(is_present, std::memory_order_relaxed);
  absent_.fetch_add(is_present ? -1U : 1U, std::memory_order_relaxed);
}

// Steps only what the regulars have left alone for a while, as when their handlers block. Waking
// takes a core from one of them, so a spare that was not needed sleeps longer.
void PoolScheduler::work_as_spare() {
  std::vector<std::uint64_t> seen(seats_.size(), UINT64_MAX);
  for (bool worked = false; !slice_is_over(Clock::now());) {
    {
      std::unique_lock lock(nap_mutex_);
      const auto nap = std::chrono::milliseconds(std::exchange(worked, false) ? 1 : 25);
      if (stopped_.wait_for(lock, nap, [this] { return stop_.load(); })) return;
    }
    Clock::time_point now = Clock::now();
    for (std::size_t i = 0; i < seats_.size(); ++i) {
      const std::uint64_t visits = seats_[i].visits.load(std::memory_order_relaxed);
      if (std::exchange(seen[i], visits) == visits) worked |= visit(seats_[i], 4, 0, now);
    }
  }
}

PoolScheduler::Seat* PoolScheduler::furthest_behind(std::uint32_t worker) {
  Seat* best = nullptr;
  for (Seat& seat : seats_) {
    if (seat.owner != worker && !seat.taken && (best == nullptr || seat.clock < best->clock)) {
      best = &seat;
    }
  }
  return best;
}

// Steps a partition, if it is free, until it has worked `steps` times or waited more than
// `patience` times in a row. Says whether it worked, and brings `now` up to date.
bool PoolScheduler::visit(Seat& seat, int steps, int patience, Clock::time_point& now) {
  if (seat.taken.load(std::memory_order_relaxed) ||
      seat.taken.exchange(true, std::memory_order_acquire)) {
    return false;
  }
  const StepLimits limits{seat.events_per_step, limits_.commit_limit};
  const long tick = coarse_tick();
  int worked = 0;
  int taken = 0;
  for (int waited = 0; worked < steps && waited <= patience;) {
    const Step step = seat.partition->step(limits);
    ++taken;
    if (step == Step::done) {
      seat.committed_time.store(never, std::memory_order_relaxed);
      if (--running_ == 0) stop_ = true;
      return true;
    }
    worked += step == Step::worked ? 1 : 0;
    waited = step == Step::worked ? 0 : waited + 1;
    if (step == Step::waiting && patience != 0) relax_core();
    if (stop_.load(std::memory_order_relaxed) || (steps > 1 && coarse_tick() != tick)) break;
  }

  const Clock::time_point start = std::exchange(now, Clock::now());
  if (worked != 0)
    seat.events_per_step = next_step_size(seat.events_per_step, (now - start) / taken);
  const Time committed = seat.partition->committed_time();
  if (committed >= limits.commit_limit && !some_seat_at_limit_.load(std::memory_order_relaxed))
    some_seat_at_limit_ = true;
  seat.committed_time.store(committed, std::memory_order_relaxed);
  seat.clock.store(seat.partition->clock(), std::memory_order_relaxed);
  seat.visits.store(seat.visits.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  seat.taken.store(false, std::memory_order_release);
  return worked != 0;
}

}  // namespace weft::detail
