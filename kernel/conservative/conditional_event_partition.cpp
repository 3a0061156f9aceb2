#include "conservative/conditional_event_partition.hpp"

namespace weft::detail {

void ConditionalEventPartition::hear(const Control& control) {
  if (const auto result = reduction_.hear(control)) agree_on(*result);
}

void ConditionalEventPartition::on_send(const Courier::Outbox& batch, BatchTrailer& trailer) {
  trailer.round = reduction_.round();
  reduction_.note_sent(batch);
}

void ConditionalEventPartition::on_receive(PartitionId /*from*/, const BatchTrailer& trailer) {
  reduction_.note_received(trailer);
}

void ConditionalEventPartition::coordinate(int /*executed*/) {
  inputs().forget_idle();
  if (reduction_.awaits_report()) {
    if (const auto result = reduction_.report(conditional_bounds(Audience::everyone)))
      agree_on(*result);
  }
  if (reduction_.can_begin() && !is_finished()) reduction_.begin();
}

// A partition that is alone in its group may simply have no objects, and then its floor says
// nothing about the other partitions.
EventKey ConditionalEventPartition::global_floor() const {
  return reduction_.group().size() > 1 ? agreed_floor() : Partition::global_floor();
}

void ConditionalEventPartition::report(Counters& counters) const {
  ConservativePartition::report(counters);
  counters.count("conditional_rounds", reduction_.round());
}

}  // namespace weft::detail
