#pragma once

#include <algorithm>
#include <vector>
#include <weft/random.hpp>

#include "runtime/adapting/adapter.hpp"

namespace weft::detail {

// The Adapter of the tests. At random slices it asks for a random number of
// partitions, for a random few or all of the objects to move, and for a random bet.
class SeededAdapter final : public Adapter {
 public:
  SeededAdapter(PartitionId most_partitions, std::uint32_t most_threads, double slice_seconds,
                std::uint64_t seed)
      : random_(seed, 2),
        most_partitions_(most_partitions),
        most_threads_(most_threads),
        slice_seconds_(slice_seconds) {}

  void begin(const Deployment& /*deployment*/, double /*seconds_to_move*/) override {}
  double slice_seconds() const override { return slice_seconds_; }

  Bet bet(const Deployment& /*deployment*/) const override { return bet_; }
  void lose_bet(Time delay, double /*seconds*/) override { bet_.lookahead = delay / 2; }

  std::optional<Move> after_slice(const Deployment& deployment, const SliceReport& slice) override {
    if (slice.events_committed == 0 || !random_.bernoulli(0.4)) return std::nullopt;
    const Time lookahead = random_.bernoulli(0.4) ? random_.exponential() * random_.uniform() : 0;
    bet_ = {lookahead, random_.exponential(30 * slice_seconds_), SIZE_MAX};

    const Placement& current = deployment.placement();
    const PartitionId partitions = 1 + random_.below(most_partitions_);
    if (partitions == 1) return Move{1, current.merged()};

    const double moving = random_.uniform();
    std::vector<PartitionId> partition_at(deployment.world().blueprint.size());
    for (Position position = 0; position < partition_at.size(); ++position) {
      const PartitionId now = current.partition_at(position);
      const bool moves = now >= partitions || random_.bernoulli(moving);
      partition_at[position] = moves ? random_.below(partitions) : now;
    }
    return Move{std::min(partitions, most_threads_), current.rearranged(partition_at, partitions)};
  }

 private:
  Random random_;
  PartitionId most_partitions_;
  std::uint32_t most_threads_;
  double slice_seconds_;
  Bet bet_;
};

}  // namespace weft::detail
