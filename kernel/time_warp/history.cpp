#include "time_warp/history.hpp"

namespace weft::detail {

void History::add_cancelled_timer(const EventKey& timer) {
  Envelope header{};
  header.key = timer;
  owned_.push() = make_antimessage(pool_, header);
}

const Undone& History::undo_latest(Position object) {
  ObjectSlot& slot = region_.objects()[object];
  const std::uint32_t index = slot.last_record;
  Record& record = records_[index];
  const Record::Effects first = record.effects;
  const Record::Effects end = effects_from(index + 1);

  undone_.local_sends.clear();
  undone_.remote_sends.clear();
  undone_.cancelled_timers.clear();
  for (auto i = first.local; i != end.local; ++i) undone_.local_sends.push_back(local_[i]);
  for (auto i = first.lines; i != end.lines; ++i) {
    Reader line(lines_[i]);
    undone_.remote_sends.push_back(read_line(pool_, line));
  }
  for (auto i = first.owned; i != end.owned; ++i) {
    Envelope* owned = std::exchange(owned_[i], nullptr);
    if (owned->is_antimessage()) {
      undone_.cancelled_timers.push_back(owned->key);
      release_envelope(pool_, owned);
    } else {
      undone_.remote_sends.push_back(owned);
    }
  }

  // A later snapshot has lost all of its events by now.
  if (slot.open_snapshot != nullptr && slot.open_snapshot != record.snapshot) {
    slot.open_snapshot->release(pool_);
  }
  slot.open_snapshot = record.snapshot;
  if (record.snapshot != nullptr) {
    --record.snapshot->count;
  } else {
    record.before.restore(slot);
  }

  // A link that is older than the ring may have wrapped around to point anywhere in it.
  const bool links_back = record.previous - records_.head() < index - records_.head();
  slot.last_record = links_back ? record.previous : index;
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
  for (std::uint32_t i = owned_.head(); i != kept.owned; ++i) {
    if (Envelope* owned = owned_[i]) {
      if (owned->is_antimessage()) region_.cancelled_timers().confirm(owned->key);
      release_envelope(pool_, owned);
    }
  }
  local_.drop_before(kept.local);
  lines_.drop_before(kept.lines);
  owned_.drop_before(kept.owned);
  records_.drop_before(index);
}

void History::close_snapshots() {
  Position object = region_.world().placement.first(region_.id());
  for (ObjectSlot& slot : region_.objects().slots()) {
    if (Snapshot* snapshot = std::exchange(slot.open_snapshot, nullptr)) {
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
