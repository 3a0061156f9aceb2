#include "time_warp/speculator.hpp"

#include "core/audit.hpp"

namespace weft::detail {

Speculator::Speculator(Region& region, Courier& courier)
    : region_(region),
      courier_(courier),
      history_(region),
      cancellation_(region, courier),
      auditor_(region.world().settings.audit ? std::make_unique<Auditor>(region, history_)
                                             : nullptr) {}

// Going forward

void Speculator::post_sends() {
  const Ring<Envelope*>& sends = history_.outputs().remote_sends();
  const std::uint32_t end = sends.tail();
  for (auto i = std::exchange(first_unposted_, end); i != end; ++i) courier_.post(*sends[i]);
}

// If `sent` repeats a send that is held lazily, records that one instead, which needs no posting.
bool Speculator::absorb_repeat(Envelope* sent) {
  Envelope* first = cancellation_.find_repeat(sent);
  if (first == nullptr) return false;
  const bool is_local = region_.objects().holds(first->receiver);
  OwnedEnvelope owned(region_.pool(), is_local ? nullptr : first);
  post_sends();
  owned.give_away();
  history_.outputs().add_send(first, is_local);
  first_unposted_ = history_.outputs().remote_sends().tail();
  return true;
}

void Speculator::keep_rare_effects(const Envelope& event) {
  for (const EventKey& timer : region_.executor().cancellations()) {
    if (region_.cancelled_timers().cancel(timer)) history_.outputs().add_cancelled_timer(timer);
  }
  region_.output().hold(region_.executor().take_output(), event.serial);
}

// Going back

void Speculator::roll_back_before(const Envelope& straggler) {
  if (roll_back(straggler.receiver, straggler.key)) {
    if (probe_ != nullptr) probe_->blame(straggler.key.sender);
  } else {
    audit(region_.recall(straggler.key), "an antimessage found no event", straggler.key);
  }
}

// An antimessage sorts just ahead of its event, which came down the same channel before it. So
// the event is next in line, or has been processed or deferred and is about to be put back there.
void Speculator::annihilate(Envelope* antimessage) {
  const ActivityScope scope(Activity::rollback, probe_);
  region_.pop_antimessage();
  OwnedEnvelope owned(region_.pool(), antimessage);
  Envelope* event = region_.next();
  if (event != nullptr && same_message(*event, *antimessage)) {
    region_.pop();
    release_envelope(region_.pool(), event);
  } else {
    region_.push(owned.give_away());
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
    OwnedEnvelope event(region_.pool(), undone.event);
    cancellation_.withdraw(undone);
    region_.output().withdraw(undone.event->key, undone.event->serial);
    region_.push(event.give_away());
    if (auditor_) auditor_->on_undo(*undone.event);
    ++length;
  }
  if (length == 0) return false;

  // The next rollback need not coast through the same events again.
  if (history_.states().coast_forward(region_.objects()[object])) history_.close_snapshot(object);
  ++rollbacks_;
  undone_ += length;
  if (probe_ != nullptr) probe_->note_rollback(length);
  return true;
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
}

bool Speculator::is_pinned(const EventKey& floor) const {
  const Ring<Record>& records = history_.records();
  // Undoing all speculation may visit every object, so it must have many records to free.
  if (records.size() < 1024 + region_.objects().lps().size() / 4) return false;
  const Record& middle = records[records.head() + records.size() / 2];
  return middle.event != nullptr && middle.time() < floor.time;
}

// Only a horizon that was brought nearer leaves anything to undo, and that may lie below GVT.
void Speculator::finish(Time horizon) {
  auditor_.reset();
  region_.recall();
  undo_from(EventKey::start_of(horizon));
  commit(EventKey::start_of(never));
}

void Speculator::report(Counters& counters) const {
  counters.count("events_undone", undone_);
  counters.count("rollbacks", rollbacks_);
  history_.states().report(counters);
  cancellation_.report(counters);
}

}  // namespace weft::detail
