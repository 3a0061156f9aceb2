#pragma once

#include "conservative/bounds_reduction.hpp"
#include "conservative/conservative_partition.hpp"

namespace weft::detail {

// Chandy and Misra's conditional events (1987, 5.2 and 5.5). What a partition knows for certain
// travels with its events, as promises. What it will send unless an event arrives first goes into a
// reduction over all partitions, which runs round after round beside the work and turns those
// conditional bounds into a safe bound.
class ConditionalEventPartition final : public ConservativePartition {
 public:
  ConditionalEventPartition(Region& region, Courier& courier, Time start, Time horizon)
      : ConservativePartition(region, courier, start, horizon),
        reduction_(courier, Group(map().peers_of(id()), id())) {}

  EventKey global_floor() const override;
  void report(Counters& counters) const override;

 private:
  void hear(const Control& control) override;
  void on_send(const Courier::Outbox& batch, BatchTrailer& trailer) override;
  void on_receive(PartitionId from, const BatchTrailer& trailer) override;
  void coordinate(int executed) override;

  BoundsReduction reduction_;
};

}  // namespace weft::detail
