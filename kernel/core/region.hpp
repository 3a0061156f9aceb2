#pragma once

#include <any>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/cancelled_timers.hpp"
#include "core/event_sampler.hpp"
#include "core/executor.hpp"
#include "core/memory_budget.hpp"
#include "core/object_table.hpp"
#include "core/output/held_output.hpp"
#include "core/owned_envelope.hpp"
#include "core/pending/pending_set.hpp"
#include "core/placement.hpp"
#include "core/settings.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {

// What the regions of one process have in common. The first three are constant.
struct World {
  const Blueprint& blueprint;
  const Settings& settings;
  const Placement& placement;
  OutputMerger& output;
  MemoryBudget& memory;
  PartitionId first_partition = 0;  // of those in this process, which are consecutive
  bool repeatable = false;  // under the seeded scheduler, where nothing may depend on wall time
  std::uint32_t partitions_per_core = 1;  // the most that take turns on one core
  // What the engine has worked out from the layout, once for all partitions.
  std::shared_ptr<const void> engine_plan = nullptr;
  // The objects of the process. If it is null, each region makes its own.
  const ObjectTable* objects = nullptr;
};

// The part of the model that one partition simulates: its objects, their pending events, and their
// output. Every engine works on a region, and between engines it holds the whole committed state.
// Only the thread that is stepping the partition may call it.
class alignas(cache_line) Region {
 public:
  Region(const World& world, PartitionId id);
  ~Region();

  const World& world() const { return world_; }
  PartitionId id() const { return id_; }
  // This region's index among those of its process.
  std::size_t local_index() const { return id_ - world_.first_partition; }

  Pool& pool() { return pool_; }
  ObjectTable& objects() { return objects_; }
  Executor& executor() { return executor_; }
  CancelledTimers& cancelled_timers() { return cancelled_timers_; }
  HeldOutput& output() { return output_; }
  EventSampler& sampler() { return sampler_; }
  // What an engine has learnt about its speed here, and wants to find again after a cut.
  std::any& tuning() { return tuning_; }

  // Takes ownership of an envelope for one of this region's objects, even if it throws.
  void push(Envelope* envelope) {
    garbage_ += envelope->is_antimessage() ? 1 : 0;
    pending_.push(envelope);
  }

  // Takes ownership of an event only if its receiver is in this region, and says whether it is.
  bool push_if_local(Envelope* event) {
    const bool is_local = objects_.holds(event->receiver);
    pending_.push_if(is_local, event);
    return is_local;
  }

  // The earliest envelope that is neither dead nor a cancelled timer, or null.
  Envelope* next() {
    Envelope* top = pending_.top();
    if (top != nullptr && (top->status == Envelope::Status::dead || !cancelled_timers_.empty()))
        [[unlikely]] {
      return skip_garbage();
    }
    return top;
  }
  // The key of the earliest unprocessed envelope, deferred ones included, or the start of `never`.
  // A call of stop() may count as one: see HeldOutput::hold_floor_at_stops_before.
  EventKey next_key() {
    const Envelope* envelope = next();
    EventKey key = envelope != nullptr ? envelope->key : EventKey::start_of(never);
    if (output_.holds_floor_at_stops()) key = std::min(key, output_.stop_floor());
    return deferred_.empty() ? key : std::min(key, deferred_.front().envelope->key);
  }

  // Removes what next() has just returned; the caller owns it.
  [[gnu::always_inline]] void pop() {
    pending_.pop();
    prefetch_objects();
  }
  void pop_antimessage() {
    pending_.pop();
    --garbage_;
  }

  // Sets aside what next() has just returned, so that later events can run while it waits.
  void defer();
  std::size_t deferred_count() const { return deferred_.size(); }
  // The time of the earliest deferred event, or `never`.
  Time deferred_time() const { return deferred_.empty() ? never : deferred_.front().time; }
  // Puts the deferred events up to and including `last` back, and says whether there were any.
  bool recall(const EventKey& last = EventKey::start_of(never));

  // Withdraws an envelope that is in the pending set, without a search.
  void kill(Envelope& envelope) {
    envelope.status = Envelope::Status::dead;
    ++garbage_;
  }

  // Runs every object's initialize in the order of ids, up to the first that fails. See
  // execute_and_commit.
  template <class Post>
  void initialize(Post&& post) {
    // Positions follow ids within a partition of a first placement, but not once those are merged.
    const bool holds_all = objects_.lps().size() == world_.blueprint.size();
    for (ObjectId i = 0; i < objects_.lps().size(); ++i) {
      executor_.initialize(holds_all ? objects_[world_.placement.position_of(i)]
                                     : objects_.lps()[i]);
      commit_effects(0, post);
      if (output_.has_failure()) break;
      check_memory();
    }
  }

  // Runs the handler of an event that has been popped. Its effects are left in the executor.
  [[gnu::always_inline]] void execute(LogicalProcess& lp, const Envelope& event) {
    if (sampler_.is_due()) [[unlikely]] {
      return execute_and_observe(lp, event);
    }
    executor_.execute(lp, event);
  }

  // Executes and frees an event that has been popped, and keeps no way back. `post` is shown each
  // envelope that is for another region, and must copy it.
  template <class Post>
  void execute_and_commit(Envelope* envelope, Post&& post) {
    try {
      execute(objects_[envelope->receiver], *envelope);
      commit_effects(envelope->serial, post);
    } catch (...) {
      release_envelope(pool_, envelope);
      throw;
    }
    release_envelope(pool_, envelope);
    ++events_committed_;
  }

  std::uint64_t events_committed() const { return events_committed_; }
  void count_committed(std::uint64_t events) { events_committed_ += events; }

  // Counts live events, and the dead envelopes and antimessages that have not yet been dropped.
  std::size_t pending_count() const { return pending_.size() + deferred_.size(); }
  // Calls `visit(const Envelope&)` for each, in no order. Purge first to see only the live ones.
  template <class Visit>
  void for_each_pending(Visit&& visit) {
    pending_.for_each([&](const Entry& entry) { visit(std::as_const(*entry.envelope)); });
  }

  // At a cut: takes ownership of a copy of another region's event, for a receiver that is now here.
  void push_copy(const Envelope& event, Position receiver);
  // Calls `visit(const Envelope&)` for each pending event, in no order, and then frees it.
  template <class Visit>
  void give_away_pending(Visit&& visit) {
    std::vector<Entry> entries = pending_.take_all();
    std::size_t i = 0;
    try {
      for (; i < entries.size(); ++i) {
        if (i + 8 < entries.size()) __builtin_prefetch(entries[i + 8].envelope);
        visit(std::as_const(*entries[i].envelope));
        release_envelope(pool_, entries[i].envelope);
      }
    } catch (...) {
      for (; i < entries.size(); ++i) release_envelope(pool_, entries[i].envelope);
      throw;
    }
  }

  // Drops dead envelopes, cancelled timers, and antimessages whose events are pending too. These
  // go by themselves when they reach the front, but that may be far off.
  void purge();
  void purge_if_worthwhile() {
    if (garbage_ + cancelled_timers_.confirmed() > 256 + pending_.size() / 2) purge();
  }

  // Between legs: checks that only live events from `horizon` on are left, and nothing has leaked.
  void audit_at_rest(Time horizon);

  // Publishes this region's use of memory, plus `extra`, and returns the whole process's.
  std::size_t update_memory(std::size_t extra = 0);
  std::size_t peak_memory() const { return peak_memory_; }
  // For an engine with no speculation to give back: fails unless the process is within its limit.
  void check_memory();
  [[noreturn]] void fail_for_memory() const;

 private:
  template <class Post>
  void commit_effects(std::uint32_t serial, Post& post) {
    hand_over(
        pool_, executor_.sends(), [&](Envelope * sent) __attribute__((always_inline)) {
          if (objects_.holds(sent->receiver)) return pending_.push(sent);
          const OwnedEnvelope owned(pool_, sent);
          post(*sent);
        });
    if (executor_.has_rare_effects()) [[unlikely]] {
      commit_rare_effects(serial);
    }
  }

  // An event's envelope, lp and object are three cache misses, each of which needs the one
  // before. Unless this is inlined, GCC takes it for a function with no effect and drops the call.
  [[gnu::always_inline]] void prefetch_objects() {
    if (!outgrows_cache_) {
      if (const Envelope* near = pending_.ahead(1)) __builtin_prefetch(&objects_[near->receiver]);
    } else if (const Envelope* far = pending_.ahead(14)) {
      __builtin_prefetch(&objects_[far->receiver]);
      const auto* object =
          reinterpret_cast<const char*>(objects_[pending_.ahead(6)->receiver].object);
      __builtin_prefetch(object);
      __builtin_prefetch(object + cache_line / 2);
    }
  }

  [[gnu::noinline]] void execute_and_observe(LogicalProcess& lp, const Envelope& event);
  void commit_rare_effects(std::uint32_t serial);
  Envelope* skip_garbage();
  bool is_garbage(const Envelope& envelope) const;
  void drop_garbage(Envelope* envelope);

  const World& world_;
  const PartitionId id_;
  Pool pool_;
  PendingSet pending_;
  ObjectTable objects_;
  const bool outgrows_cache_;
  Executor executor_;
  CancelledTimers cancelled_timers_{pool_};
  HeldOutput output_;
  std::size_t garbage_ = 0;  // dead envelopes and antimessages in the pending set
  std::uint64_t events_committed_ = 0;
  EventSampler sampler_;
  std::size_t peak_memory_ = 0;
  std::vector<Entry> deferred_;  // a heap, earliest first
  std::any tuning_;
};

}  // namespace weft::detail
