#include "conservative/deadlock_recovery_partition.hpp"

namespace weft::detail {

DeadlockRecoveryPartition::DeadlockRecoveryPartition(Region& region, Courier& courier, Time start,
                                                     Time horizon)
    : ConservativePartition(region, courier, start, horizon), group_(map().peers_of(id()), id()) {
  if (group_.is_head()) marker_ = Marker{0, {}, 0, true, {}};
}

void DeadlockRecoveryPartition::hear(const Control& control) {
  if (const auto marker = control.as<Marker>()) {
    marker_ = marker;
    restart(marker->restart, control.from());
  } else if (const auto news = control.as<Restart>()) {
    restart(*news, control.from());
  }
}

void DeadlockRecoveryPartition::on_send(const Courier::Outbox& /*batch*/, BatchTrailer& trailer) {
  in_transit_ += trailer.events;
  is_black_ = true;
}

void DeadlockRecoveryPartition::on_receive(PartitionId /*from*/, const BatchTrailer& trailer) {
  in_transit_ -= trailer.events;
  is_black_ = true;
}

// The marker detects only a deadlock of all partitions. Some could stay deadlocked for ever while
// others that do not depend on them go on, so a partition pauses after 131,072 events until the
// next restart.
bool DeadlockRecoveryPartition::is_paused() const {
  constexpr std::uint64_t longest_stretch = 1 << 17;
  return events_since_restart_ >= longest_stretch && group_.size() > 1;
}

void DeadlockRecoveryPartition::coordinate(int executed) {
  inputs().forget_idle();
  events_since_restart_ += executed;
  is_black_ = is_black_ || executed != 0;
  if (!marker_ || executed == events_per_step || is_finished()) return;

  Marker& marker = *marker_;
  take_part(marker);
  if (marker.whites >= group_.size() && marker.in_transit == 0 && marker.saw_black) {
    // The marker stays, since this partition may have work again.
    marker = {0, {}, 0, false, {last_restart_ + 1, marker.bounds}};
    restart(marker.restart, id());
    deadlocks_broken_ += is_finished() ? 0 : 1;
  } else if (group_.size() > 1) {
    courier().post(group_.next_in_ring(), marker);
    marker_.reset();
  }
}

// A black partition starts the count of whites anew, from the moment at which the marker leaves it:
// if all the others turn out white, none has changed between that moment and the marker's visit.
void DeadlockRecoveryPartition::take_part(Marker& marker) {
  if (std::exchange(is_black_, false)) {
    marker.whites = 0;
    marker.bounds = {};
    marker.saw_black = true;
  }
  ++marker.whites;
  marker.bounds.merge(conditional_bounds(Audience::everyone));
  marker.in_transit += std::exchange(in_transit_, 0);
  ++marker_visits_;
}

// A restart spreads over the group's tree, so that all partitions that can go on do so at once.
void DeadlockRecoveryPartition::restart(const Restart& restart, PartitionId told_by) {
  if (restart.number <= last_restart_) return;
  last_restart_ = restart.number;
  events_since_restart_ = 0;
  agree_on(restart.bounds);
  if (!group_.is_head() && group_.parent() != told_by) courier().post(group_.parent(), restart);
  for (const PartitionId child : group_.children()) {
    if (child != told_by) courier().post(child, restart);
  }
}

void DeadlockRecoveryPartition::report(Counters& counters) const {
  ConservativePartition::report(counters);
  counters.count("deadlocks_broken", deadlocks_broken_);
  counters.count("marker_rounds", marker_visits_);
}

}  // namespace weft::detail
