#include "time_warp/time_warp_partition.hpp"

#include <algorithm>
#include <chrono>

#include "core/audit.hpp"
#include "time_warp/gvt/mattern.hpp"
#include "time_warp/gvt/pgvt.hpp"

namespace weft::detail {
namespace {

std::unique_ptr<Gvt> make_gvt(const World& world, Courier& courier) {
  if (world.settings.time_warp.gvt == GvtAlgorithm::pgvt) return std::make_unique<Pgvt>(courier);
  return std::make_unique<Mattern>(courier, world.blueprint.least_lookahead());
}

[[noreturn]] void fail_to_copy(const Region& region, const ObjectSlot& slot,
                               const std::exception& error) {
  throw RunError(fmt::format("{}: copying its state failed: {}",
                             region.world().blueprint.describe(slot.kernel.id), error.what()));
}

}  // namespace

TimeWarpPartition::TimeWarpPartition(Region& region, Courier& courier, Time horizon)
    : region_(region),
      courier_(courier),
      settings_(region.world().settings.time_warp),
      horizon_(horizon),
      history_(region),
      cancellation_(region, courier),
      state_period_(settings_.state_period),
      window_(settings_.window, courier, history_.records()),
      memory_(region, history_),
      gvt_(make_gvt(region.world(), courier)),
      auditor_(region.world().settings.audit ? std::make_unique<Auditor>(region, history_)
                                             : nullptr) {}

Step TimeWarpPartition::step() {
  const Doing doing(Activity::gvt, probe_);
  const bool heard_events = receive();
  commit();
  const EventKey gvt = gvt_->estimate().gvt;
  if (gvt.time >= horizon_) {
    courier_.flush();
    return Step::done;
  }

  memory_.assess(has_speculated_, gvt);
  const bool must_retreat =
      has_speculated_ && (memory_.pressure() == MemoryGuard::Pressure::full || history_is_pinned());
  const bool waits_to_retreat = must_retreat && !retreat();
  const bool worked = execute_some();

  const EventKey next = next_unprocessed();
  clock_ = next.time;
  window_.announce(clock_, heard_events);
  advance_gvt(waits_to_retreat ? gvt : next, !worked);
  send();

  window_.adapt(count_.processed(), count_.undone);
  state_period_.adapt(count_.speculative, count_.rollbacks);
  return worked ? Step::worked : Step::waiting;
}

bool TimeWarpPartition::receive() {
  const Doing doing(Activity::messages, probe_);
  bool heard_events = false;
  courier_.receive(
      [&](PartitionId, Envelope* envelope) {
        heard_events = true;
        region_.push(envelope);
        if (auditor_) auditor_->on_arrival(*envelope);
      },
      [&](const Control& control) {
        if (!window_.hear(control)) gvt_->hear(control);
      });
  if (auditor_) auditor_->on_estimate(gvt_->estimate());
  return heard_events;
}

void TimeWarpPartition::send() {
  const Doing doing(Activity::messages, probe_);
  courier_.flush();
}

// Going forward

bool TimeWarpPartition::execute_some() {
  const Doing doing(Activity::events, probe_);
  const EventKey gvt = gvt_->estimate().gvt;
  const Time safe = safe_bound();
  auto [free_until, beyond] = window_.allowance(gvt.time);
  free_until = std::max(free_until, safe);

  // Certain events need no timely news from the others, so more of them make a step.
  const std::int64_t effort = 4 * window_.step_size();
  std::int64_t left = effort;
  while (left > 0) {
    Envelope* next = region_.next();
    if (next == nullptr) break;
    const EventKey& key = next->key;
    if (cancellation_.holds_any() && cancellation_.cancel_missed(key)) continue;
    if (key.time >= horizon_) break;
    if (region_.output().has_failure() && key > region_.output().first_failure()) break;
    if (next->is_antimessage()) [[unlikely]] {
      annihilate(next);
      --left;
      continue;
    }
    // Neither limit holds back the earliest event in the system.
    if (!memory_.has_room() && key > gvt) break;
    if (key.time > free_until && --beyond < 0) {
      window_.note_stall();
      break;
    }

    region_.pop();
    try {
      if (is_straggler(*next)) {
        roll_back(next->receiver, key);
        if (probe_) probe_->blame(key.sender);
      }
      if (auditor_) auditor_->on_execute(*next);
    } catch (...) {
      region_.push(next);
      throw;
    }
    if (key.time < safe && region_.objects()[next->receiver].open_snapshot == nullptr &&
        !cancellation_.holds_any()) {
      execute_certain(next);
      left -= 1;
    } else {
      has_speculated_ = has_speculated_ || memory_.has_room();
      execute_speculatively(next);
      left -= 4;
    }
  }
  return left != effort;
}

void TimeWarpPartition::execute_certain(Envelope* event) {
  if (auditor_) auditor_->on_commit(*event);
  ++count_.certain;
  last_certain_ = std::max(last_certain_, event->key.time);
  region_.execute_for_good(event, [this](const Envelope& sent) { courier_.post(sent); });
}

void TimeWarpPartition::execute_speculatively(Envelope* event) {
  ObjectSlot& slot = region_.objects()[event->receiver];
  Executor& executor = region_.executor();
  try {
    if (slot.open_snapshot == nullptr) save_state(slot);
  } catch (const std::exception& error) {
    region_.push(event);
    fail_to_copy(region_, slot, error);
  }
  history_.add(slot, event);

  if (++count_.speculative % 256 == 0 && state_period_.wants_event_cost() &&
      !region_.world().repeatable) [[unlikely]] {
    const auto start = std::chrono::steady_clock::now();
    executor.execute(slot, *event);
    state_period_.note_event_cost(
        std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  } else {
    executor.execute(slot, *event);
  }

  for (Envelope* sent : executor.sends()) deliver(sent);
  if (executor.has_rare_effects()) [[unlikely]] {
    keep_rare_effects(*event);
  }
}

void TimeWarpPartition::save_state(ObjectSlot& slot) {
  const Doing doing(Activity::saving, probe_);
  const bool at_ease = memory_.pressure() == MemoryGuard::Pressure::none;
  slot.open_snapshot = Snapshot::take(region_.pool(), slot, at_ease ? state_period_.events() : 1);
  state_period_.note_save(slot.state_bytes + slot.open_snapshot->heap_bytes);
  ++count_.states_saved;
}

void TimeWarpPartition::deliver(Envelope* sent) {
  Envelope* repeated = cancellation_.holds_any() ? cancellation_.find_repeat(sent) : nullptr;
  if (repeated != nullptr) sent = repeated;
  if (region_.objects().holds(sent->receiver)) {
    if (repeated == nullptr) region_.push(sent);
    history_.add_local_send(sent);
  } else {
    if (repeated == nullptr) courier_.post(*sent);
    history_.add_remote_send(sent);
  }
}

void TimeWarpPartition::keep_rare_effects(const Envelope& event) {
  for (const EventKey& timer : region_.executor().cancellations()) {
    if (region_.cancelled_timers().cancel(timer)) history_.add_cancelled_timer(timer);
  }
  region_.output().hold(region_.executor().take_output(), event.serial);
}

// Going back

// An antimessage sorts just ahead of its event, which came down the same channel before it. So
// the event is next in line, or has been processed and is about to be put back there.
void TimeWarpPartition::annihilate(Envelope* antimessage) {
  const Doing doing(Activity::rollback, probe_);
  region_.pop_antimessage();
  Envelope* event = region_.next();
  if (event != nullptr && same_message(*event, *antimessage)) {
    region_.pop();
    release_envelope(region_.pool(), event);
    release_envelope(region_.pool(), antimessage);
  } else {
    region_.push(antimessage);
    audit(roll_back(antimessage->receiver, antimessage->key), "an antimessage found no event",
          antimessage->key);
    if (probe_) probe_->blame(antimessage->key.sender);
  }
}

bool TimeWarpPartition::is_straggler(const Envelope& event) {
  if (event.key.time > region_.objects()[event.receiver].kernel.now) [[likely]] {
    return false;
  }
  const Record* latest = history_.latest(event.receiver);
  return latest != nullptr && event.key < latest->event->key;
}

// Undoes the object's events from `straggler` on, and says whether there were any.
bool TimeWarpPartition::roll_back(Position object, const EventKey& straggler) {
  const Doing doing(Activity::rollback, probe_);
  const std::uint64_t undone_before = count_.undone;
  for (const Record* latest = history_.latest(object);
       latest != nullptr && latest->event->key >= straggler; latest = history_.latest(object)) {
    const Undone& undone = history_.undo_latest(object);
    cancellation_.withdraw(undone);
    region_.output().withdraw(undone.event->key, undone.event->serial);
    region_.push(undone.event);
    ++count_.undone;
    if (auditor_) auditor_->on_undo(*undone.event);
  }
  if (count_.undone == undone_before) return false;

  ++count_.rollbacks;
  if (probe_) probe_->note_rollback(count_.undone - undone_before);
  coast_forward(region_.objects()[object]);
  return true;
}

// Restores the open snapshot and executes its events again. What they sent and printed stands.
void TimeWarpPartition::coast_forward(ObjectSlot& slot) {
  try {
    slot.open_snapshot->restore(slot);
  } catch (const std::exception& error) {
    fail_to_copy(region_, slot, error);
  }
  for (const Envelope* event : slot.open_snapshot->events()) {
    region_.executor().execute(slot, *event);
    region_.executor().drop_effects();
    ++count_.coasted;
  }
}

void TimeWarpPartition::roll_back_all(const EventKey& from) {
  const Ring<Record>& records = history_.records();
  for (std::uint32_t i = records.tail(); i != records.head();) {
    if (const Record& record = records[--i]; record.event != nullptr)
      roll_back(record.object, from);
  }
}

// Gives up all speculation, unless a report under way promises otherwise.
bool TimeWarpPartition::retreat() {
  EventKey from = gvt_->estimate().gvt;
  if (gvt_->vouched() > from) return false;
  ++from.sequence;  // the event at GVT itself must stand, or nothing would ever advance
  roll_back_all(std::max(from, EventKey::start_of(safe_bound())));
  cancellation_.cancel_missed(EventKey::start_of(never));  // held sends would keep their memory
  history_.close_snapshots();
  has_speculated_ = false;
  ++count_.retreats;
  return true;
}

// Whether an event that ran far too early keeps committed records from being collected.
bool TimeWarpPartition::history_is_pinned() const {
  const Ring<Record>& records = history_.records();
  // A retreat visits every object, so it must have a share of records to free for each.
  if (records.size() < 1024 + region_.objects().slots().size() / 4) return false;
  const Record& middle = records[records.head() + records.size() / 2];
  return middle.event != nullptr && middle.time < committed_below_.time;
}

// Committing

EventKey TimeWarpPartition::next_unprocessed() {
  while (cancellation_.holds_any() && cancellation_.cancel_missed(region_.next_key())) continue;
  return region_.next_key();
}

// A partition that is alone hears from nobody.
Time TimeWarpPartition::safe_bound() const {
  return courier_.partitions() == 1 ? never : gvt_->estimate().safe;
}

void TimeWarpPartition::commit() {
  const EventKey certain = std::min(EventKey::start_of(safe_bound()), region_.next_key());
  committed_below_ =
      std::min(std::max(gvt_->estimate().gvt, certain), EventKey::start_of(horizon_));
  region_.count_committed(history_.collect_fossils(committed_below_, [this](const Record& record) {
    if (auditor_) auditor_->on_commit(*record.event);
  }));
  if (auditor_) auditor_->on_collected(committed_below_);
  region_.output().release(committed_below_);
}

void TimeWarpPartition::advance_gvt(const EventKey& local, bool stalled) {
  // The adaptive period is short while a newer safe bound could spare events their history.
  const bool outran_safe_bound = count_.speculative != speculative_at_report_ &&
                                 region_.world().blueprint.least_lookahead() > 0;
  const std::uint32_t period = settings_.gvt_period.value_or(outran_safe_bound ? 1 : 256);
  const bool due = stalled || count_.processed() - processed_at_report_ >= period ||
                   memory_.pressure() != MemoryGuard::Pressure::none;
  count_.stalled_steps += stalled ? 1 : 0;
  if (!gvt_->end_step(local, due)) return;

  processed_at_report_ = count_.processed();
  speculative_at_report_ = count_.speculative;
  if (const Time lag = clock_ - gvt_->estimate().gvt.time; lag < never) {
    count_.lag += lag;
    ++count_.lag_samples;
  }
}

Time TimeWarpPartition::settled_time() const {
  return std::max({last_certain_, committed_below_.time, gvt_->estimate().gvt.time});
}

// Only a horizon that was brought nearer leaves anything to undo.
void TimeWarpPartition::finish() {
  auditor_.reset();
  roll_back_all(EventKey::start_of(horizon_));
  cancellation_.cancel_missed(EventKey::start_of(never));
  courier_.flush();
  region_.count_committed(
      history_.collect_fossils(EventKey::start_of(never), [](const Record&) {}));
  history_.close_snapshots();
}

void TimeWarpPartition::report(Counters& counters) const {
  counters.count("events_processed", count_.processed());
  counters.count("events_certain", count_.certain);
  counters.count("events_undone", count_.undone);
  counters.count("events_coasted", count_.coasted);
  counters.count("rollbacks", count_.rollbacks);
  counters.count("states_saved", count_.states_saved);
  counters.count("retreats", count_.retreats);
  counters.count("stalled_steps", count_.stalled_steps);
  counters.count("gvt_rounds", gvt_->estimates());
  counters.count("gvt_messages", gvt_->messages_sent());
  counters.gauge("gvt_lag", count_.lag / std::max<double>(count_.lag_samples, 1));
  counters.gauge("window_events", window_.events());
  counters.gauge("state_period", state_period_.events());
  cancellation_.report(counters);
}

}  // namespace weft::detail
