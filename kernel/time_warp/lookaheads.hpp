#pragma once

#include <vector>

#include "core/region.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// The least delay of a send from each partition of this process to the other partitions. Arcs
// inside a partition do not count. It is constant, and shared by the process's partitions.
class Lookaheads {
 public:
  // Up to this many partitions, each pair has a lookahead of its own.
  static constexpr PartitionId most_paired = 8;

  Lookaheads(const Blueprint& blueprint, const Territory& territory);

  static const Lookaheads& of(const World& world) {
    return *static_cast<const Lookaheads*>(world.engine_plan.get());
  }

  // These give `never` where nothing can be sent. `from` is a partition of this process.
  Time between(PartitionId from, PartitionId to) const { return delays_[index_of(from, to)]; }
  Time from(PartitionId from) const;
  // From any partition of this process. The notice of a stop counts too.
  Time least() const { return least_; }

 private:
  std::size_t index_of(PartitionId from, PartitionId to) const {
    return std::size_t{from - first_} * columns_ + (columns_ == 1 ? 0 : to);
  }

  PartitionId first_;
  PartitionId columns_;  // one for each receiver, or one for all
  std::vector<Time> delays_;
  Time least_ = never;
};

}  // namespace weft::detail
