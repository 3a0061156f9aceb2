#include "runtime/adapting/measured_adapter.hpp"

#include <algorithm>

#include "base/stopwatch.hpp"
#include "partitioning/partitioners.hpp"
#include "time_warp/lookaheads.hpp"

namespace weft::detail {
namespace {

// A move copies the pending events, so for a moment they take twice their room.
bool has_memory_to_move(const Deployment& deployment) {
  std::size_t bytes = 0;
  for (Region* region : deployment.regions()) bytes += region->pool().bytes_in_use();
  return bytes < deployment.world().memory.limit() / 2;
}

}  // namespace

MeasuredAdapter::MeasuredAdapter(const Blueprint& blueprint, const Settings& settings,
                                 const Territory& first, const Freedom& freedom)
    : blueprint_(blueprint),
      settings_(settings),
      first_placement_(first.placement()),
      freedom_(freedom),
      bettor_(settings.memory_limit_bytes),
      outlook_(blueprint.size(), first.partitions(), Lookaheads(blueprint, first).least()) {
  if (freedom.moves_objects) balancer_.emplace(blueprint, first_placement_);
}

void MeasuredAdapter::begin(const Deployment& deployment, double seconds_to_move) {
  if (freedom_.chooses_threads && !chooser_)
    chooser_.emplace(freedom_.most_threads, deployment.threads());
  if (balancer_) balancer_->begin(deployment);
  progress_.begin(deployment.regions().size());
  outlook_.note_move(seconds_to_move);
}

Bet MeasuredAdapter::bet(const Deployment& deployment) const {
  if (!chooser_ || !balancer_) return {};
  return bettor_.bet(balancer_->likely_lookahead(deployment.placement().partitions()),
                     outlook_.elapsed(), outlook_.prospect().seconds_left);
}

void MeasuredAdapter::lose_bet(Time delay, double seconds) {
  bettor_.lose(delay, seconds);
  if (chooser_) chooser_->restart_trial();
}

double MeasuredAdapter::slice_seconds() const {
  const bool is_measuring =
      (chooser_ && chooser_->is_alert()) || (balancer_ && balancer_->is_gathering());
  return is_measuring ? 1e-3 : std::clamp(outlook_.elapsed() / 8, 1e-3, 8e-3);
}

std::optional<Move> MeasuredAdapter::after_slice(const Deployment& deployment,
                                                 const SliceReport& slice) {
  if (balancer_)
    balancer_->observe(deployment, slice.seconds, static_cast<double>(slice.events_committed));
  outlook_.observe(slice, deployment.pending_events(),
                   balancer_ ? balancer_->phases().events_under_way() : never);
  const Prospect& ahead = outlook_.prospect();
  if (chooser_) {
    chooser_->observe(
        {slice.seconds, progress_in(deployment, slice), slice.processor_seconds / slice.seconds},
        ahead);
    if (chooser_->threads() != deployment.threads())
      return move_to(deployment, chooser_->threads());
    if (chooser_->is_in_trial()) return std::nullopt;
    if (balancer_ && balancer_->phases().take_change()) chooser_->begin_phase();
  }

  // An uneven load is mended before the number of threads is blamed for it.
  if (balancer_ && deployment.threads() > 1 && has_memory_to_move(deployment) &&
      (balancer_->is_gathering() || balancer_->review_is_due(ahead.seconds_to_move))) {
    if (!balancer_->gather(deployment)) return std::nullopt;
    const bool makes_way = chooser_ && chooser_->due_trial(ahead).value_or(1) > 1;
    if (!makes_way) {
      auto better = balancer_->review(deployment, ahead.seconds_to_move, ahead.seconds_left);
      if (better) return Move{deployment.threads(), *std::move(better)};
    }
  }
  if (const auto threads = chooser_ ? chooser_->due_trial(ahead) : std::nullopt) {
    return try_threads(deployment, *threads, ahead);
  }
  if (balancer_ && balancer_->is_gathering()) balancer_->stop_gathering(deployment);
  return std::nullopt;
}

double MeasuredAdapter::progress_in(const Deployment& deployment, const SliceReport& slice) {
  std::vector<ProgressMeter::Committed> partitions;
  for (const Region* region : deployment.regions()) {
    partitions.push_back({static_cast<double>(region->events_committed()),
                          slice.committed_times[region->local_index()]});
  }
  return progress_.advance(partitions);
}

std::optional<Move> MeasuredAdapter::try_threads(const Deployment& deployment,
                                                 std::uint32_t threads, const Prospect& prospect) {
  if (threads > 1 && !has_memory_to_move(deployment)) {
    chooser_->skip_trial(threads, 0, "too little memory was left to try another number");
    return std::nullopt;
  }
  if (threads == 1 || !balancer_) {
    chooser_->begin_trial(threads, prospect);
    return move_to(deployment, threads);
  }

  if (!balancer_->gather(deployment)) return std::nullopt;
  const Stopwatch planning;
  auto [placement, best_speedup] = balancer_->propose(deployment, partitions_for(threads));
  if (deployment.threads() == 1 && best_speedup < 1.15) {
    chooser_->skip_trial(threads, planning.seconds(),
                         "the measured load could not be split evenly enough to gain from more");
    return std::nullopt;
  }
  chooser_->begin_trial(threads, prospect);
  return Move{threads, std::move(placement)};
}

// For one thread, or a number whose placement is known or fixed.
Move MeasuredAdapter::move_to(const Deployment& deployment, std::uint32_t threads) {
  const Placement& current = deployment.placement();
  if (threads == 1) return {1, current.merged()};
  const PartitionId partitions = partitions_for(threads);
  if (balancer_) return {threads, balancer_->recall(deployment, partitions)};

  const bool is_first = partitions == first_placement_.partitions();
  if (!is_first && !fixed_placements_.contains(partitions)) {
    Settings settings = settings_;
    settings.partitions = partitions;
    fixed_placements_.emplace(partitions, lay_out(blueprint_, settings).placement);
  }
  const Placement& fixed = is_first ? first_placement_ : fixed_placements_.at(partitions);
  std::vector<PartitionId> partition_at(blueprint_.size());
  for (ObjectId id = 0; id < blueprint_.size(); ++id)
    partition_at[current.position_of(id)] = fixed.partition_of(id);
  return {threads, current.rearranged(partition_at, partitions)};
}

// Each thread keeps its share of the partitions.
PartitionId MeasuredAdapter::partitions_for(std::uint32_t threads) const {
  return std::max(first_placement_.partitions() * threads / freedom_.most_threads, threads);
}

}  // namespace weft::detail
