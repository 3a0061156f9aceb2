#include "time_warp/time_warp_partition.hpp"

#include <algorithm>
#include <bit>

#include "time_warp/gvt/algorithms.hpp"

namespace weft::detail {

TimeWarpPartition::TimeWarpPartition(Region& region, Courier& courier, Time start, Time horizon)
    : region_(region),
      courier_(courier),
      horizon_(horizon),
      clock_(start),
      lookahead_(std::max(Lookaheads::of(region.world()).least(), courier.assumed_lookahead())),
      is_one_of_many_(!courier.can_tell_everyone()),
      has_promises_(Lookaheads::of(region.world()).has_neighbours()),
      tuning_(Tuning::of(region)),
      speculator_(region, courier),
      window_(region, courier, speculator_.history().records()),
      memory_(region, speculator_.history()),
      safe_bound_(courier, Lookaheads::of(region.world()), start),
      gvt_(find_policy(gvt_algorithms(), region.world().settings.time_warp.gvt)
               .make(courier, std::max(Lookaheads::of(region.world()).from(region.id()),
                                       courier.assumed_lookahead()))),
      committed_at_judgement_(region.events_committed()),
      time_at_judgement_(start) {
  if (!has_promises_ && !gvt_->uses_lookahead()) lookahead_ = 0;
  if (lookahead_ == 0) tuning_.lookahead_is_ample = false;
  if (!region.world().repeatable) region.sampler().start();
}

Step TimeWarpPartition::step(const StepLimits& limits) {
  const ActivityScope scope(Activity::gvt, probe_);
  const bool heard_events = receive();
  certain_below_ = std::max(certain_below_, std::min(safe_bound_.time(), limits.commit_limit));
  commit();
  const EventKey gvt = gvt_->estimate().gvt;
  if (gvt.time >= horizon_) {
    send();
    return Step::done;
  }

  memory_.assess(has_speculated_, gvt);
  // Under a bet, events that seem certain may be what has filled the memory, and yet be wrong.
  if (courier_.assumed_lookahead() > 0 && memory_.pressure() == MemoryGuard::Pressure::full) {
    courier_.give_up_bet();
    return Step::done;
  }
  const bool must_retreat = has_speculated_ && (memory_.pressure() == MemoryGuard::Pressure::full ||
                                                speculator_.is_pinned(committed_below_));
  const bool waits_to_retreat = must_retreat && !retreat();

  const bool worked = (is_one_of_many_ && only_relays()) || execute_some(limits.events);
  post_sends();
  if (courier_.too_short_delay() < never) return Step::done;  // the run has lost its bet

  const EventKey next = next_unprocessed();
  clock_ = next.time;
  window_.announce(clock_, heard_events);
  safe_bound_.announce(clock_, !worked);
  advance_gvt(waits_to_retreat ? gvt : next, !worked);
  send();

  window_.adapt({processed(), speculator_.undone(), stalled_steps_,
                 speculator_.history().states().restoring_nanoseconds()});
  judge_lookahead();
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
  if (certain_below_ > committed_below_.time) {
    const EventKey certain = std::min(EventKey::start_of(certain_below_), region_.next_key());
    committed_below_ = std::max(committed_below_, certain);
  }
  if (committed_below_.time >= horizon_) committed_below_ = EventKey::start_of(horizon_);
  speculator_.commit(committed_below_);
  region_.output().release(committed_below_);
}

// Undoes all speculation to free memory, unless this partition has reported a minimum above GVT
// that a coming estimate may rest on.
bool TimeWarpPartition::retreat() {
  const EventKey gvt = gvt_->estimate().gvt;
  if (gvt_->reported_minimum() > gvt) return false;
  // The event at GVT itself must stand, or nothing would ever advance.
  speculator_.undo_from(std::max(key_after(gvt), EventKey::start_of(safe_bound_.time())));
  has_speculated_ = false;
  ++retreats_;
  return true;
}

// Messages leave at the end of a step, so each level of a GVT tree would add a step's events to the
// round. A step that has a message to pass on executes none, but never two steps in a row.
bool TimeWarpPartition::only_relays() {
  has_relayed_ = !has_relayed_ && region_.world().partitions_per_core == 1 && gvt_->is_relaying();
  return has_relayed_;
}

bool TimeWarpPartition::execute_some(int most_events) {
  const ActivityScope scope(Activity::events, probe_);
  Auditor* const auditor = speculator_.auditor();
  StateQueue& states = speculator_.history().states();
  const EventKey gvt = gvt_->estimate().gvt;
  const Time safe = certain_below_;
  const bool short_of_memory = memory_.pressure() != MemoryGuard::Pressure::none;
  if (region_.deferred_count() != 0) region_.recall(std::max(gvt, EventKey::start_of(safe)));
  auto [free_until, beyond] = window_.allowance(gvt.time);
  free_until = std::max(free_until, safe);

  // A speculative event uses up 4 of the step's effort. A certain one needs no timely news from the
  // other partitions, and uses up 1.
  const auto effort =
      static_cast<int>(std::min<std::int64_t>(4 * window_.step_size(), most_events));
  const std::uint64_t enough_certain = certain_ + window_.step_size() / 2;
  int left = effort - execute_while_certain(effort);
  while (left > 0) {
    Envelope* next = region_.next();
    if (next == nullptr) break;
    const EventKey& key = next->key;
    if (speculator_.cancel_missed(key)) continue;
    // After many certain events, rather than speculate, see whether the safe bound has risen.
    if (key.time >= horizon_ || (certain_ >= enough_certain && key.time >= safe)) break;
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

    // Neither the memory limit nor the window holds back the earliest event in the system.
    const bool has_room = memory_.has_room();
    if (!has_room && key > gvt) break;
    beyond -= key.time > free_until ? 1 : 0;
    if (beyond < 0) {
      window_.note_stall();
      break;
    }

    if (auditor != nullptr) auditor->on_execute(*next);
    if (key.time < safe && can_skip_history(*next)) {
      if (auditor != nullptr) auditor->on_commit(*next);
      execute_certain(next);
      left -= 1;
      continue;
    }
    LogicalProcess& lp = region_.objects()[next->receiver];
    if (const auto verdict = states.prepare(lp, short_of_memory);
        verdict == StateQueue::Verdict::ready) [[likely]] {
      has_speculated_ = has_speculated_ || has_room;
      speculator_.execute(lp, next);
    } else if (!execute_or_defer(next, verdict)) {
      break;
    }
    left -= 4;
  }
  return left != effort;
}

// While there is no history at all, nothing can be a straggler, and certain events run as they do
// in the sequential engine. Returns their number.
int TimeWarpPartition::execute_while_certain(int most_events) {
  const History& history = speculator_.history();
  if (history.records().size() != 0 || history.states().has_open_snapshots() ||
      speculator_.holds_lazy_sends() || speculator_.auditor() != nullptr) {
    return 0;
  }
  const Time end = std::min(certain_below_, horizon_);
  int executed = 0;
  for (; executed < most_events && memory_.has_room() && !region_.output().has_failure();
       ++executed) {
    Envelope* next = region_.next();
    if (next == nullptr || next->key.time >= end || next->is_antimessage()) break;
    execute_certain(next);
  }
  return executed;
}

// For a certain event. Coasting forward must see every event since the snapshot, so an event with
// no record closes its object's open one. That pays only if the next events will be certain too.
inline bool TimeWarpPartition::can_skip_history(const Envelope& event) {
  if (speculator_.holds_lazy_sends()) return false;  // it may repeat one of them
  if (region_.objects()[event.receiver].open_snapshot == nullptr) return true;
  if (tuning_.lookahead_is_ample) speculator_.history().close_snapshot(event.receiver);
  return tuning_.lookahead_is_ample;
}

// For the next event, whose object's state is not to be saved. Returns false if the step should
// end.
bool TimeWarpPartition::execute_or_defer(Envelope* event, StateQueue::Verdict verdict) {
  if (event->key.time < certain_below_ || event->key <= gvt_->estimate().gvt) {
    // An event with no record cannot take over a send that is held lazily, so those go first.
    if (speculator_.cancel_missed(key_after(event->key))) return true;
    LogicalProcess& lp = region_.objects()[event->receiver];
    if (Auditor* auditor = speculator_.auditor()) auditor->on_commit(*event);
    execute_certain(event);
    if (verdict == StateQueue::Verdict::wait_until_certain)
      speculator_.history().states().note_waited(lp);
    return true;
  }
  constexpr std::size_t most_deferred = 64;
  if (verdict == StateQueue::Verdict::wait_for_safe_bound ||
      region_.deferred_count() == most_deferred)
    return false;
  region_.defer();
  return true;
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
  // The adaptive period is 128 events. It is every step while events wait for GVT, or while the
  // partition speculates although a newer safe bound could spare its events their history.
  const bool hurries = region_.deferred_count() != 0 ||
                       (speculator_.executed() != speculative_at_report_ && lookahead_ > 0);
  const std::uint32_t period =
      region_.world().settings.time_warp.gvt_period.value_or(hurries ? 1 : 128);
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

// A round of promises takes about as long as a dozen small events. With twice as many within one
// lookahead, a partition that waits for the safe bound is seldom idle. Among many neighbours a
// rollback holds up all, so they wait for longer. Without promises the bound needs a round of GVT,
// which takes longer at each doubling of the partitions. One of many with few events is judged
// after some rounds, since its waiting holds up all.
void TimeWarpPartition::judge_lookahead() {
  const std::uint64_t events = region_.events_committed() - committed_at_judgement_;
  const bool is_overdue =
      is_one_of_many_ && gvt_->estimates() >= rounds_at_judgement_ + (has_promises_ ? 128 : 8);
  if ((events < 256 && !is_overdue) || lookahead_ == 0) return;
  const Time span = committed_below_.time - time_at_judgement_;
  const double enough = !is_one_of_many_ ? 24
                        : has_promises_  ? 48.0 / courier_.partitions()
                                         : 24.0 * std::bit_width(courier_.partitions() / 4);
  tuning_.lookahead_is_ample = static_cast<double>(events) * lookahead_ >= enough * span;
  rounds_at_judgement_ = gvt_->estimates();
  committed_at_judgement_ += events;
  time_at_judgement_ = committed_below_.time;
}

void TimeWarpPartition::send() {
  const ActivityScope scope(Activity::messages, probe_);
  courier_.flush();
}

Time TimeWarpPartition::settled_time() const {
  // An idle partition may commit far past its last event, but only executed events limit where the
  // run can stop.
  const Time last_committed = speculator_.history().latest_below(committed_below_);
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
