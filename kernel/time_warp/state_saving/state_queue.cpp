#include "time_warp/state_saving/state_queue.hpp"

#include <algorithm>

namespace weft::detail {

StateQueue::StateQueue(Region& region)
    : region_(region),
      pool_(region.pool()),
      tuning_(Tuning::of(region)),
      fixed_period_(region.world().settings.time_warp.state_period),
      small_below_(fixed_period_.value_or(1) == 1 ? SmallState::room + 1 : 0),
      is_timed_(!region.world().repeatable) {
  const World& world = region.world();
  const auto forbid = [&](ObjectId id) {
    if (id >= world.blueprint.size()) return;
    if (const Position position = world.placement.position_of(id);
        region.objects().holds(position)) {
      region.objects()[position].speculation = LogicalProcess::Speculation::forbidden;
      region.objects()[position].plain_bytes = LogicalProcess::not_plain;
    }
  };
  for (const ObjectRange& objects : world.blueprint.never_speculated()) {
    for (const ObjectId id : objects) forbid(id);
  }
  for (const ObjectId id : world.settings.time_warp.never_speculated) forbid(id);
}

StateQueue::Verdict StateQueue::open_snapshot(LogicalProcess& lp, bool short_of_memory) {
  if (lp.speculation != LogicalProcess::Speculation::allowed) return Verdict::wait_until_certain;
  if (fixed_period_) {
    constexpr std::uint32_t longest_fixed = 1000;  // a snapshot has room for all of its events
    take_snapshot(lp, short_of_memory ? 1 : std::min(*fixed_period_, longest_fixed), nullptr);
    return Verdict::ready;
  }

  const State& state = *lp.object->weft_state();
  const Type& type = state.weft_type();
  std::size_t bytes = type.size;
  try {
    if (lp.plain_bytes == LogicalProcess::not_plain) bytes += state.weft_save_bytes();
  } catch (...) {
    fail_to_copy(lp);
  }
  StateCost& cost = tuning_.state_costs.of(type, bytes, region_.sampler().mean_nanoseconds());
  if (const Verdict verdict = judge(lp, cost, bytes); verdict != Verdict::ready) return verdict;

  // When memory is short, the events kept for coasting may take a sixteenth of the state's size.
  const auto few =
      static_cast<std::uint32_t>(std::min<std::size_t>(bytes / 16 / cache_line + 1, cost.period()));
  const std::uint32_t period = short_of_memory ? few : cost.period();
  if (is_timed_ && cost.wants_timed_save()) {
    const auto start = EventSampler::Clock::now();
    take_snapshot(lp, period, &cost);
    cost.note_timed_save(nanoseconds_since(start));
  } else {
    take_snapshot(lp, period, &cost);
  }
  cost.note_save(lp.kernel.id, period);
  return Verdict::ready;
}

StateQueue::Verdict StateQueue::judge(LogicalProcess& lp, StateCost& cost, std::size_t bytes) {
  const double handler = region_.sampler().mean_nanoseconds();
  if (cost.is_too_costly(handler)) {
    cost.note_wait(lp.kernel.id);
    last_too_costly_ = &cost;
    lp.speculation = LogicalProcess::Speculation::too_costly;
    until_next_judgement_ = 4 * static_cast<double>(bytes);
    return Verdict::wait_until_certain;
  }
  const bool waits = tuning_.lookahead_is_ample && cost.save_nanoseconds() > handler / 2;
  return waits ? Verdict::wait_for_safe_bound : Verdict::ready;
}

void StateQueue::note_waited(LogicalProcess& lp) {
  ++waited_;
  if (lp.speculation != LogicalProcess::Speculation::too_costly) return;
  constexpr double least_wait = 1000;
  if (last_too_costly_ != nullptr) last_too_costly_->note_loss(least_wait);
  until_next_judgement_ -= least_wait + region_.sampler().mean_nanoseconds();
  if (until_next_judgement_ < 0) lp.speculation = LogicalProcess::Speculation::allowed;
}

void StateQueue::take_snapshot(LogicalProcess& lp, std::uint32_t period, StateCost* cost) {
  const ActivityScope scope(Activity::saving, probe_);
  try {
    lp.open_snapshot = Snapshot::take(pool_, lp, period, cost);
  } catch (...) {
    fail_to_copy(lp);
  }
  ++open_snapshots_;
  ++states_saved_;
  longest_period_ = std::max(longest_period_, period);
}

void StateQueue::undo(LogicalProcess& lp, const SavedState& entry) {
  if (lp.open_snapshot != entry.snapshot) {
    // An open snapshot that is later than this entry has lost all of its events by now.
    if (lp.open_snapshot != nullptr) close(lp, nullptr);
    lp.open_snapshot = entry.snapshot;
    open_snapshots_ += entry.snapshot != nullptr ? 1 : 0;
  }
  if (entry.snapshot != nullptr) {
    --entry.snapshot->count;
  } else {
    entry.small.restore(lp);
  }
}

// Restores the open snapshot and executes its events again. What they sent and printed stands.
bool StateQueue::coast_forward(LogicalProcess& lp) {
  Snapshot* const snapshot = lp.open_snapshot;
  if (snapshot == nullptr) return false;  // undo() has restored a small state
  try {
    snapshot->restore(lp);
  } catch (...) {
    fail_to_copy(lp);
  }

  StateCost* const cost = snapshot->cost;
  const bool is_timed = is_timed_ && cost != nullptr && snapshot->count != 0;
  const auto start = is_timed ? EventSampler::Clock::now() : EventSampler::Clock::time_point();
  Executor& executor = region_.executor();
  for (const Envelope* event : snapshot->events()) {
    executor.execute(lp, *event);
    // This event succeeded before, so the state would now differ from the one it left then.
    if (executor.has_rare_effects()) {
      if (const auto error = executor.take_output().error) {
        executor.drop_effects();
        throw RunError(*error +
                       " (while coasting forward after a rollback; the same event had succeeded "
                       "before, so either memory ran short or the handler is not repeatable)");
      }
    }
    executor.drop_effects();
  }
  coasted_ += snapshot->count;
  if (cost == nullptr) {
    restoring_ += snapshot->count * region_.sampler().mean_nanoseconds();
    return false;
  }
  if (is_timed) cost->note_coasting(nanoseconds_since(start) / snapshot->count);
  restoring_ += cost->save_nanoseconds() + snapshot->count * cost->coast_nanoseconds();
  cost->note_rollback();
  return snapshot->count > cost->period();
}

void StateQueue::close(LogicalProcess& lp, SavedState* latest) {
  if (latest != nullptr && latest->snapshot == lp.open_snapshot) {
    latest->closes_snapshot = true;
  } else {
    lp.open_snapshot->release(pool_);
  }
  note_closed(lp);
}

// Called while the exception from the model's code is being handled.
void StateQueue::fail_to_copy(const LogicalProcess& lp) const {
  std::string reason = "it threw something that is not a std::exception";
  try {
    throw;
  } catch (const std::bad_alloc&) {
    reason = "out of memory";
  } catch (const std::exception& error) {
    reason = error.what();
  } catch (...) {
  }
  throw RunError(fmt::format("{}: copying its state failed: {}",
                             region_.world().blueprint.describe(lp.kernel.id), reason));
}

void StateQueue::report(Counters& counters) const {
  counters.count("events_coasted", coasted_);
  counters.count("states_saved", states_saved_);
  counters.count("events_waited", waited_);
  counters.gauge("state_period", longest_period_);
}

}  // namespace weft::detail
