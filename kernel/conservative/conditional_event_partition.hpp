#pragma once

#include "conservative/conservative_partition.hpp"
#include "conservative/survey.hpp"

namespace weft::detail {

// Chandy and Misra's conditional events (1987, 5.2 and 5.5). What a partition knows travels with
// its events, as promises. What it will send unless disturbed goes into a survey of all
// partitions, which runs round after round beside the work and turns that into a safe bound.
class ConditionalEventPartition final : public ConservativePartition {
 public:
  ConditionalEventPartition(Region& region, Courier& courier, Time start, Time horizon)
      : ConservativePartition(region, courier, start, horizon),
        survey_(courier, Group(map().peers_of(id()), id())) {}

  EventKey global_floor() const override;
  void report(Counters& counters) const override;

 private:
  void hear(const Control& control) override;
  void on_send(const Courier::Outbox& batch, Seal& seal) override;
  void on_receive(PartitionId from, const Seal& seal) override;
  void coordinate(int executed) override;

  Survey survey_;
};

}  // namespace weft::detail
