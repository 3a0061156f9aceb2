#include "time_warp/speculator.hpp"

#include <chrono>

#include "core/audit.hpp"

namespace weft::detail {

Speculator::Speculator(Region& region, Courier& courier)
    : region_(region),
      courier_(courier),
      history_(region),
      cancellation_(region, courier),
      state_period_(region.world().settings.time_warp.state_period),
      auditor_(region.world().settings.audit ? std::make_unique<Auditor>(region, history_)
                                             : nullptr) {}

// Going forward

void Speculator::take_snapshot(LogicalProcess& lp, std::uint32_t period) {
  const ActivityScope scope(Activity::saving, probe_);
  try {
    lp.open_snapshot = Snapshot::take(region_.pool(), lp, period);
  } catch (const std::exception& error) {
    fail_to_copy(lp, error);
  }
  ++states_saved_;
}

void Speculator::execute_and_measure(LogicalProcess& lp, const Envelope& event) {
  using Clock = std::chrono::steady_clock;
  const Snapshot* saved = history_.latest(event.receiver)->snapshot;
  state_period_.note_state_size(saved != nullptr ? saved->state_bytes + saved->heap_bytes
                                                 : lp.plain_bytes);
  const bool is_timed = state_period_.wants_event_cost() && !region_.world().repeatable;
  const Clock::time_point start = is_timed ? Clock::now() : Clock::time_point();
  region_.executor().execute(lp, event);
  if (is_timed) {
    state_period_.note_event_cost(
        std::chrono::duration<double, std::nano>(Clock::now() - start).count());
  }
}

void Speculator::post_sends() {
  const Ring<Envelope*>& sends = history_.remote_sends();
  const std::uint32_t end = sends.tail();
  for (auto i = std::exchange(first_unposted_, end); i != end; ++i) courier_.post(*sends[i]);
}

// If `sent` repeats a send that is held lazily, records that one instead, which needs no posting.
bool Speculator::absorb_repeat(Envelope* sent) {
  Envelope* first = cancellation_.find_repeat(sent);
  if (first == nullptr) return false;
  post_sends();
  history_.add_send(first, region_.objects().holds(first->receiver));
  first_unposted_ = history_.remote_sends().tail();
  return true;
}

void Speculator::keep_rare_effects(const Envelope& event) {
  for (const EventKey& timer : region_.executor().cancellations()) {
    if (region_.cancelled_timers().cancel(timer)) history_.add_cancelled_timer(timer);
  }
  region_.output().hold(region_.executor().take_output(), event.serial);
}

// Going back

void Speculator::roll_back_before(const Envelope& straggler) {
  const bool undid_any = roll_back(straggler.receiver, straggler.key);
  audit(undid_any, "an antimessage found no event", straggler.key);
  if (probe_ != nullptr) probe_->blame(straggler.key.sender);
}

// An antimessage sorts just ahead of its event, which came down the same channel before it. So
// the event is next in line, or has been processed and is about to be put back there.
void Speculator::annihilate(Envelope* antimessage) {
  const ActivityScope scope(Activity::rollback, probe_);
  region_.pop_antimessage();
  Envelope* event = region_.next();
  if (event != nullptr && same_message(*event, *antimessage)) {
    region_.pop();
    release_envelope(region_.pool(), event);
    release_envelope(region_.pool(), antimessage);
  } else {
    region_.push(antimessage);
    roll_back_before(*antimessage);
  }
}

// Undoes the object's events from `straggler` on, and says whether there were any.
bool Speculator::roll_back(Position object, const EventKey& straggler) {
  const ActivityScope scope(Activity::rollback, probe_);
  post_sends();  // an antimessage must follow its event
  std::uint64_t length = 0;
  for (const Record* latest = history_.latest(object);
       latest != nullptr && latest->event->key >= straggler; latest = history_.latest(object)) {
    const Undone& undone = history_.undo_latest(object);
    cancellation_.withdraw(undone);
    region_.output().withdraw(undone.event->key, undone.event->serial);
    region_.push(undone.event);
    if (auditor_) auditor_->on_undo(*undone.event);
    ++length;
  }
  if (length == 0) return false;

  coast_forward(region_.objects()[object]);
  ++rollbacks_;
  undone_ += length;
  if (probe_ != nullptr) probe_->note_rollback(length);
  return true;
}

// Restores the open snapshot and executes its events again. What they sent and printed stands.
void Speculator::coast_forward(LogicalProcess& lp) {
  if (lp.open_snapshot == nullptr) return;  // a small state has come back with its record
  try {
    lp.open_snapshot->restore(lp);
  } catch (const std::exception& error) {
    fail_to_copy(lp, error);
  }
  for (const Envelope* event : lp.open_snapshot->events()) {
    region_.executor().execute(lp, *event);
    region_.executor().drop_effects();
    ++coasted_;
  }
}

void Speculator::undo_from(const EventKey& from) {
  const Ring<Record>& records = history_.records();
  for (std::uint32_t i = records.tail(); i != records.head();) {
    const Record& record = records[--i];
    if (record.event != nullptr) roll_back(record.event->receiver, from);
  }
  cancel_missed(EventKey::start_of(never));
  history_.close_snapshots();
}

// Committing

void Speculator::commit(const EventKey& floor) {
  const std::uint32_t due = auditor_ ? auditor_->on_collecting(floor) : 0;
  const std::uint32_t committed = history_.collect_fossils(floor);
  region_.count_committed(committed);
  if (auditor_) {
    audit(committed == due, "fossil collection took too many events or too few", floor);
    auditor_->on_collected(floor);
  }
  state_period_.adapt(executed_, rollbacks_, region_.events_committed());
}

bool Speculator::is_pinned(const EventKey& floor) const {
  const Ring<Record>& records = history_.records();
  // Giving up visits every object, so it must have a share of records to free for each.
  if (records.size() < 1024 + region_.objects().lps().size() / 4) return false;
  const Record& middle = records[records.head() + records.size() / 2];
  return middle.event != nullptr && middle.time() < floor.time;
}

// Only a horizon that was brought nearer leaves anything to undo, and that may lie below GVT.
void Speculator::finish(Time horizon) {
  auditor_.reset();
  undo_from(EventKey::start_of(horizon));
  commit(EventKey::start_of(never));
}

void Speculator::fail_to_copy(const LogicalProcess& lp, const std::exception& error) const {
  throw RunError(fmt::format("{}: copying its state failed: {}",
                             region_.world().blueprint.describe(lp.kernel.id), error.what()));
}

void Speculator::report(Counters& counters) const {
  counters.count("events_undone", undone_);
  counters.count("events_coasted", coasted_);
  counters.count("rollbacks", rollbacks_);
  counters.count("states_saved", states_saved_);
  counters.gauge("state_period", state_period_.events());
  cancellation_.report(counters);
}

}  // namespace weft::detail
