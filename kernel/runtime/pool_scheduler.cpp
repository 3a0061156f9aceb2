#include "runtime/pool_scheduler.hpp"

#include <tbb/task_group.h>

#include <algorithm>
#include <thread>

#include "base/machine.hpp"

namespace weft::detail {
namespace {

constexpr auto slice_length = std::chrono::milliseconds(100);

void relax_core() {
#if defined(__x86_64__)
  __builtin_ia32_pause();
#endif
}

// Waits longer the longer there has been nothing to do, so as not to starve whoever has work.
void back_off(int idle_rounds) {
  if (idle_rounds < 1000) {
    std::this_thread::yield();
  } else {
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

}  // namespace

PoolScheduler::PoolScheduler(std::uint32_t threads)
    : threads_(threads),
      regulars_(std::min(threads, usable_cores())),
      arena_(static_cast<int>(threads)) {
  constexpr auto parallelism = tbb::global_control::max_allowed_parallelism;
  if (threads > tbb::global_control::active_value(parallelism)) {
    allowance_.emplace(parallelism, threads);
  }
}

void PoolScheduler::begin(std::span<const std::unique_ptr<Partition>> partitions) {
  seats_ = std::vector<Seat>(partitions.size());
  for (std::size_t i = 0; i < seats_.size(); ++i) {
    seats_[i].partition = partitions[i].get();
    seats_[i].owner = static_cast<std::uint32_t>(i * regulars_ / seats_.size());
  }
  running_ = seats_.size();
}

bool PoolScheduler::run_slice(const std::atomic<bool>* hurry) {
  hurry_ = hurry;
  deadline_ = Clock::now() + slice_length;
  stop_ = running_ == 0;
  const auto workers = static_cast<std::uint32_t>(std::min<std::size_t>(threads_, seats_.size()));
#ifdef __SANITIZE_THREAD__
  // The sanitizer cannot see how a TBB built without it hands tasks over.
  {
    std::vector<std::jthread> others;
    for (std::uint32_t i = 1; i < workers; ++i) others.emplace_back([this, i] { work(i); });
    work(0);
  }
#else
  if (workers <= 1) {
    work(0);
  } else {
    arena_.execute([&] {
      tbb::task_group others;
      for (std::uint32_t i = 1; i < workers; ++i) others.run([this, i] { work(i); });
      others.run_and_wait([this] { work(0); });
    });
  }
#endif
  if (failed_) std::rethrow_exception(error_);
  return running_ == 0;
}

bool PoolScheduler::slice_is_over() {
  if (stop_.load(std::memory_order_relaxed)) return true;
  if (Clock::now() < deadline_ && (hurry_ == nullptr || !*hurry_)) return false;
  stop_ = true;
  return true;
}

void PoolScheduler::work(std::uint32_t worker) noexcept {
  try {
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

  int idle_rounds = 0;
  do {
    // A worker with one partition has nowhere better to be, so it stays even while that waits.
    const bool alone = own.size() == 1 && seats_.size() <= regulars_;
    bool worked = false;
    // Several take turns step by step, so that none runs far ahead of the others.
    for (Seat* seat : own) worked |= alone ? visit(*seat, 32, 200) : visit(*seat, 1, 0);
    std::erase_if(own, is_lost);
    idle_rounds = worked ? 0 : idle_rounds + 1;
    if (worked || (!alone && idle_rounds < 16)) continue;

    // The furthest behind may only be waiting for a message, so the others get their turn too.
    Seat* other = idle_rounds % 2 == 0
                      ? furthest_behind(worker)
                      : &seats_[static_cast<std::size_t>(idle_rounds / 2) % seats_.size()];
    if (other != nullptr && is_lost(other) && visit(*other, 4, 0)) {
      if (seats_.size() > regulars_) {
        other->owner.store(worker, std::memory_order_relaxed);
        own.push_back(other);
      }
      idle_rounds = 0;
    } else if (alone || idle_rounds > 64) {
      back_off(idle_rounds);
    }
  } while (!slice_is_over());
}

// Steps only what the regulars have left alone for a while, as when their handlers block. Waking
// takes a core from one of them, so a spare that was not needed sleeps longer.
void PoolScheduler::work_as_spare() {
  std::vector<std::uint64_t> seen(seats_.size(), UINT64_MAX);
  for (bool worked = false; !slice_is_over();) {
    {
      std::unique_lock lock(nap_mutex_);
      const auto nap = std::chrono::milliseconds(std::exchange(worked, false) ? 1 : 25);
      if (stopped_.wait_for(lock, nap, [this] { return stop_.load(); })) return;
    }
    for (std::size_t i = 0; i < seats_.size(); ++i) {
      const std::uint64_t visits = seats_[i].visits.load(std::memory_order_relaxed);
      if (std::exchange(seen[i], visits) == visits) worked |= visit(seats_[i], 4, 0);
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
// `patience` times running. Says whether it worked.
bool PoolScheduler::visit(Seat& seat, int steps, int patience) {
  if (seat.taken.load(std::memory_order_relaxed) ||
      seat.taken.exchange(true, std::memory_order_acquire)) {
    return false;
  }
  int worked = 0;
  for (int waited = 0; worked < steps && waited <= patience;) {
    const Step step = seat.partition->step();
    if (step == Step::done) {
      if (--running_ == 0) stop_ = true;
      return true;
    }
    worked += step == Step::worked ? 1 : 0;
    waited = step == Step::worked ? 0 : waited + 1;
    if (step == Step::waiting && patience != 0) relax_core();
    if (stop_.load(std::memory_order_relaxed)) break;
  }
  seat.clock.store(seat.partition->clock(), std::memory_order_relaxed);
  seat.visits.store(seat.visits.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  seat.taken.store(false, std::memory_order_release);
  return worked != 0;
}

}  // namespace weft::detail
