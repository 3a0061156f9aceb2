#include "time_warp/history.hpp"

namespace weft::detail {

const Undone& History::undo_latest(Position object) {
  LogicalProcess& lp = region_.objects()[object];
  const std::uint32_t index = lp.last_record;
  Record& record = records_[index];
  const Record::Effects first = record.effects;
  const Record::Effects end = effects_from(index + 1);

  undone_.local_sends.clear();
  undone_.remote_sends.clear();
  undone_.cancelled_timers.clear();
  for (auto i = first.local_sends; i != end.local_sends; ++i) {
    undone_.local_sends.push_back(local_sends_[i]);
  }
  for (auto i = first.remote_sends; i != end.remote_sends; ++i) {
    undone_.remote_sends.push_back(std::exchange(remote_sends_[i], nullptr));
  }
  for (auto i = first.cancelled_timers; i != end.cancelled_timers; ++i) {
    undone_.cancelled_timers.push_back(*std::exchange(cancelled_timers_[i], std::nullopt));
  }

  // A later snapshot has lost all of its events by now.
  if (lp.open_snapshot != nullptr && lp.open_snapshot != record.snapshot) {
    lp.open_snapshot->release(pool_);
  }
  lp.open_snapshot = record.snapshot;
  if (record.snapshot != nullptr) {
    --record.snapshot->count;
  } else {
    record.before.restore(lp);
  }

  // A link that is older than the ring may have wrapped around to point anywhere in it.
  const bool links_back = record.previous - records_.head() < index - records_.head();
  lp.last_record = links_back ? record.previous : index;
  undone_.event = std::exchange(record.event, nullptr);
  undone_.event->status = Envelope::Status::pending;
  return undone_;
}

std::uint32_t History::collect_fossils(const EventKey& floor) {
  Pool& pool = pool_;
  const std::uint32_t tail = records_.tail();
  std::uint32_t committed = 0;
  std::uint32_t index = records_.head();
  for (; index != tail; ++index) {
    const Record& record = records_[index];
    if (record.event == nullptr) continue;
    if (!(record.event->key < floor)) break;
    ++committed;
    if (record.snapshot == nullptr) {
      release_envelope(pool, record.event);
    } else if (record.closes_snapshot) {
      record.snapshot->release(pool);
    }
  }
  drop_before(index);
  return committed;
}

void History::drop_before(std::uint32_t index) {
  if (index == records_.head()) return;
  const Record::Effects kept = effects_from(index);
  Pool& pool = pool_;
  for (std::uint32_t i = remote_sends_.head(); i != kept.remote_sends; ++i) {
    if (Envelope* sent = remote_sends_[i]) release_envelope(pool, sent);
  }
  for (std::uint32_t i = cancelled_timers_.head(); i != kept.cancelled_timers; ++i) {
    if (const auto& timer = cancelled_timers_[i]) region_.cancelled_timers().confirm(*timer);
  }
  local_sends_.drop_before(kept.local_sends);
  remote_sends_.drop_before(kept.remote_sends);
  cancelled_timers_.drop_before(kept.cancelled_timers);
  records_.drop_before(index);
}

void History::close_snapshots() {
  Position object = region_.world().placement.first(region_.id());
  for (LogicalProcess& lp : region_.objects().lps()) {
    if (Snapshot* snapshot = std::exchange(lp.open_snapshot, nullptr)) {
      Record* record = latest(object);
      if (record != nullptr && record->snapshot == snapshot) {
        record->closes_snapshot = true;
      } else {
        snapshot->release(pool_);
      }
    }
    ++object;
  }
}

void History::clear() {
  collect_fossils(EventKey::start_of(never));
  close_snapshots();
}

}  // namespace weft::detail
