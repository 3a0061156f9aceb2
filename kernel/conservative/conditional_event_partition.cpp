#include "conservative/conditional_event_partition.hpp"

namespace weft::detail {

void ConditionalEventPartition::hear(const Control& control) {
  if (const auto verdict = survey_.hear(control)) agree_on(*verdict);
}

void ConditionalEventPartition::on_send(const Courier::Outbox& batch, Seal& seal) {
  seal.round = survey_.round();
  survey_.note_sent(batch);
}

void ConditionalEventPartition::on_receive(PartitionId /*from*/, const Seal& seal) {
  survey_.note_received(seal);
}

void ConditionalEventPartition::coordinate(int /*executed*/) {
  inputs().forget_idle();
  if (survey_.awaits_report()) {
    if (const auto verdict = survey_.report(outlook(Audience::everyone))) agree_on(*verdict);
  }
  if (survey_.can_begin() && !is_finished()) survey_.begin();
}

// A partition that is alone in its group may just have no objects, and speaks for nobody.
EventKey ConditionalEventPartition::global_floor() const {
  return survey_.group().size() > 1 ? agreed_floor() : Partition::global_floor();
}

void ConditionalEventPartition::report(Counters& counters) const {
  ConservativePartition::report(counters);
  counters.count("conditional_rounds", survey_.round());
}

}  // namespace weft::detail
