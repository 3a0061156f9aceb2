#include "time_warp/time_warp_partition.hpp"

#include <algorithm>

#include "time_warp/gvt/algorithms.hpp"

namespace weft::detail {

TimeWarpPartition::TimeWarpPartition(Region& region, Courier& courier, Time /*start*/, Time horizon)
    : region_(region),
      courier_(courier),
      horizon_(horizon),
      speculator_(region, courier),
      window_(region.world(), courier, speculator_.history().records()),
      memory_(region, speculator_.history()),
      safe_bound_(courier, region.world().blueprint.least_lookahead()),
      gvt_(find_policy(gvt_algorithms(), region.world().settings.time_warp.gvt)
               .make(courier, region.world().blueprint.least_lookahead())) {}

Step TimeWarpPartition::step() {
  const ActivityScope scope(Activity::gvt, probe_);
  const bool heard_events = receive();
  commit();
  const EventKey gvt = gvt_->estimate().gvt;
  if (gvt.time >= horizon_) {
    send();
    return Step::done;
  }

  memory_.assess(has_speculated_, gvt);
  const bool must_retreat = has_speculated_ && (memory_.pressure() == MemoryGuard::Pressure::full ||
                                                speculator_.is_pinned(committed_below_));
  const bool waits_to_retreat = must_retreat && !retreat();

  const bool worked = execute_some();
  post_sends();

  const EventKey next = next_unprocessed();
  clock_ = next.time;
  window_.announce(clock_, heard_events);
  safe_bound_.announce(clock_);
  advance_gvt(waits_to_retreat ? gvt : next, !worked);
  send();

  window_.adapt(processed(), speculator_.undone());
  return worked ? Step::worked : Step::waiting;
}

bool TimeWarpPartition::receive() {
  const ActivityScope scope(Activity::messages, probe_);
  Auditor* const auditor = speculator_.auditor();
  bool heard_events = false;
  courier_.receive(
      [&](PartitionId, Envelope* envelope) {
        heard_events = true;
        region_.push(envelope);
        if (auditor != nullptr) auditor->on_arrival(*envelope);
      },
      [&](const Control& control) {
        if (!window_.hear(control) && !safe_bound_.hear(control)) gvt_->hear(control);
      });
  safe_bound_.update(gvt_->estimate());
  if (auditor != nullptr) auditor->on_estimate({gvt_->estimate().gvt, safe_bound_.time()});
  return heard_events;
}

// What has been processed is final below GVT, and below the safe bound up to the next event.
void TimeWarpPartition::commit() {
  committed_below_ = gvt_->estimate().gvt;
  if (const Time safe = safe_bound_.time(); safe > committed_below_.time) {
    const EventKey certain = std::min(EventKey::start_of(safe), region_.next_key());
    committed_below_ = std::max(committed_below_, certain);
  }
  if (committed_below_.time >= horizon_) committed_below_ = EventKey::start_of(horizon_);
  speculator_.commit(committed_below_);
  region_.output().release(committed_below_);
}

// Gives up all speculation, unless a report under way promises otherwise.
bool TimeWarpPartition::retreat() {
  EventKey from = gvt_->estimate().gvt;
  if (gvt_->reported_minimum() > from) return false;
  ++from.sequence;  // the event at GVT itself must stand, or nothing would ever advance
  speculator_.undo_from(std::max(from, EventKey::start_of(safe_bound_.time())));
  has_speculated_ = false;
  ++retreats_;
  return true;
}

bool TimeWarpPartition::execute_some() {
  const ActivityScope scope(Activity::events, probe_);
  Auditor* const auditor = speculator_.auditor();
  const EventKey gvt = gvt_->estimate().gvt;
  const Time safe = safe_bound_.time();
  const bool thrifty = memory_.pressure() != MemoryGuard::Pressure::none;
  auto [free_until, beyond] = window_.allowance(gvt.time);
  free_until = std::max(free_until, safe);

  // Certain events need no timely news from the others, so more of them make a step.
  const std::int64_t effort = 4 * window_.step_size();
  std::int64_t left = effort;
  const std::uint64_t enough_certain = certain_ + window_.step_size() / 2;
  Time end = horizon_;
  while (left > 0) {
    Envelope* next = region_.next();
    if (next == nullptr) break;
    const EventKey& key = next->key;
    if (speculator_.cancel_missed(key)) continue;
    if (key.time >= end) break;
    if (region_.output().has_failure() && key > region_.output().first_failure()) break;

    if (next->is_antimessage()) [[unlikely]] {
      speculator_.annihilate(next);
      left -= 1;
      continue;
    }
    if (speculator_.is_straggler(*next)) [[unlikely]] {
      speculator_.roll_back_before(*next);
      left -= 1;
      continue;
    }

    // Neither limit holds back the earliest event in the system.
    const bool has_room = memory_.has_room();
    if (!has_room && key > gvt) break;
    beyond -= key.time > free_until ? 1 : 0;
    if (beyond < 0) {
      window_.note_stall();
      break;
    }

    if (auditor != nullptr) auditor->on_execute(*next);
    if (key.time < safe && speculator_.can_skip_history(*next)) {
      if (auditor != nullptr) auditor->on_commit(*next);
      execute_certain(next);
      // Rather than speculate after all that, see whether the safe bound has risen meanwhile.
      if (certain_ == enough_certain) end = std::min(end, safe);
      left -= 1;
    } else {
      has_speculated_ = has_speculated_ || has_room;
      speculator_.execute(next, thrifty);
      left -= 4;
    }
  }
  return left != effort;
}

inline void TimeWarpPartition::execute_certain(Envelope* event) {
  ++certain_;
  last_certain_ = std::max(last_certain_, event->key.time);
  region_.pop();
  region_.execute_and_commit(event, [this](const Envelope& sent) { courier_.post(sent); });
}

void TimeWarpPartition::post_sends() {
  const ActivityScope scope(Activity::messages, probe_);
  // If others step on this core first, the lines would be gone again by the time they are needed.
  if (region_.world().partitions_per_core == 1) courier_.prefetch();
  speculator_.post_sends();
}

EventKey TimeWarpPartition::next_unprocessed() {
  while (speculator_.cancel_missed(region_.next_key())) continue;
  return region_.next_key();
}

void TimeWarpPartition::advance_gvt(const EventKey& local, bool stalled) {
  const World& world = region_.world();
  // The adaptive period is short while a newer safe bound could spare events their history.
  const bool outran_safe_bound =
      speculator_.executed() != speculative_at_report_ && world.blueprint.least_lookahead() > 0;
  const std::uint32_t period =
      world.settings.time_warp.gvt_period.value_or(outran_safe_bound ? 1 : 128);
  const bool due = stalled || processed() - processed_at_report_ >= period ||
                   memory_.pressure() != MemoryGuard::Pressure::none;
  stalled_steps_ += stalled ? 1 : 0;
  if (!gvt_->end_step(local, due)) return;

  processed_at_report_ = processed();
  speculative_at_report_ = speculator_.executed();
  if (const Time lag = clock_ - gvt_->estimate().gvt.time; lag < never) {
    lag_ += lag;
    ++lag_samples_;
  }
}

void TimeWarpPartition::send() {
  const ActivityScope scope(Activity::messages, probe_);
  courier_.flush();
}

Time TimeWarpPartition::settled_time() const {
  // With much lookahead, an idle partition commits far past its last event. That binds nobody.
  const Time last_committed = std::min(committed_below_.time, region_.objects().last_event_time());
  return std::max({last_certain_, last_committed, gvt_->estimate().gvt.time});
}

void TimeWarpPartition::finish() {
  speculator_.finish(horizon_);
  courier_.flush();
}

void TimeWarpPartition::attach(Probe& probe) {
  probe_ = &probe;
  speculator_.attach(probe);
}

void TimeWarpPartition::report(Counters& counters) const {
  counters.count("events_processed", processed());
  counters.count("events_certain", certain_);
  counters.count("retreats", retreats_);
  counters.count("stalled_steps", stalled_steps_);
  counters.count("gvt_rounds", gvt_->estimates());
  counters.count("gvt_messages", gvt_->messages_sent());
  counters.gauge("gvt_lag", lag_ / std::max(static_cast<double>(lag_samples_), 1.0));
  counters.gauge("window_events", window_.events());
  speculator_.report(counters);
}

}  // namespace weft::detail
