#include "runtime/adapting/balancer.hpp"

#include <algorithm>
#include <numeric>

#include "base/stopwatch.hpp"

namespace weft::detail {
namespace {

constexpr double sparse_samples_per_second = 20'000;  // which take about 0.1% of the time

}  // namespace

const ObjectGroups& Balancer::groups() {
  if (!groups_) {
    groups_.emplace(blueprint_, first_placement_);
    assignments_[first_placement_.partitions()] = groups_->first_assignment();
  }
  return *groups_;
}

void Balancer::begin(const Deployment& deployment) {
  loads_.assign(deployment.regions().size(), 0);
  lost_to_imbalance_ = since_plan_ = since_move_ = 0;
  phases_.drop_samples();
  stop_gathering(deployment);
}

void Balancer::set_stride(const Deployment& deployment, double samples_per_second) {
  stride_ =
      static_cast<std::uint32_t>(std::clamp(events_per_second_ / samples_per_second, 1.0, 1e6));
  if (events_per_second_ == 0) stride_ = 64;
  for (Region* region : deployment.regions()) region->sampler().keep(stride_);
}

void Balancer::observe(const Deployment& deployment, double seconds, double events) {
  elapsed_ += seconds;
  since_plan_ += seconds;
  since_move_ += seconds;
  if (events > 0) events_per_second_ = events / seconds;

  for (std::size_t i = 0; i < loads_.size(); ++i) {
    const std::vector<EventSample> samples = deployment.regions()[i]->sampler().take();
    const double longest = 16 * deployment.regions()[i]->sampler().mean_nanoseconds();
    loads_[i] /= 2;
    for (const EventSample& sample : samples) {
      loads_[i] += stride_ * (20 + std::min<double>(sample.nanoseconds, longest));
    }
    if (loads_.size() == 1) phases_.add(samples, stride_);  // speculation would blur the phases
    if (gathering_left_) samples_.insert(samples_.end(), samples.begin(), samples.end());
  }
  phases_.end_slice();
  if (const double busiest = std::ranges::max(loads_); busiest > 0) {
    constexpr double tolerated = 0.1;
    const double mean =
        std::accumulate(loads_.begin(), loads_.end(), 0.0) / static_cast<double>(loads_.size());
    lost_to_imbalance_ =
        std::max(lost_to_imbalance_ + seconds * (1 - mean / busiest - tolerated), 0.0);
  }

  if (gathering_left_) {
    *gathering_left_ -= seconds;
  } else {
    set_stride(deployment, sparse_samples_per_second);
  }
}

bool Balancer::review_is_due(double seconds_to_move) const {
  const double cost = planning_seconds_ + seconds_to_move;
  return lost_to_imbalance_ > patience_ * cost || since_plan_ > std::max(interval_, 20 * cost);
}

bool Balancer::gather(const Deployment& deployment) {
  if (!gathering_left_) {
    // A sample costs about 200 ns by the time that it has been used, so these take 0.5% of the time
    // since the last plan. An imbalance needs few samples to be seen, and should be mended soon.
    const bool is_urgent = lost_to_imbalance_ > planning_seconds_ || loads_.size() == 1;
    const double wanted = std::clamp(25'000 * since_plan_, 1024.0, 65'536.0);
    gathering_left_ = std::clamp(since_plan_ / 8, 2e-3, is_urgent ? 8e-3 : 0.1);
    set_stride(deployment, wanted / *gathering_left_);
    return false;
  }
  return samples_.size() >= 131'072 || (*gathering_left_ <= 0 && samples_.size() >= 32);
}

void Balancer::stop_gathering(const Deployment& deployment) {
  gathering_left_.reset();
  samples_.clear();
  set_stride(deployment, sparse_samples_per_second);
}

Workload Balancer::take_workload(const Deployment& deployment, PartitionId partitions) {
  Workload workload(groups(), std::move(samples_), stride_, partitions);
  stop_gathering(deployment);
  return workload;
}

Plan Balancer::plan(const Workload& workload, PartitionId partitions) {
  // METIS needs a few samples of each group's links, and takes far longer than the rest of a plan.
  const bool may_use_metis =
      elapsed_ > next_metis_ && workload.items().size() >= 4 * groups().size();
  if (may_use_metis) next_metis_ = 4 * elapsed_;
  const auto current = assignments_.find(partitions);
  since_plan_ = lost_to_imbalance_ = 0;
  return plan_placement({groups(), workload, partitions,
                         current != assignments_.end() ? &current->second : nullptr,
                         may_use_metis});
}

std::optional<Placement> Balancer::review(const Deployment& deployment, double seconds_to_move,
                                          double seconds_left) {
  const PartitionId partitions = deployment.placement().partitions();
  const bool was_uneven = lost_to_imbalance_ > planning_seconds_;
  groups();
  const Stopwatch planning;
  const Workload workload = take_workload(deployment, partitions);
  Plan best = plan(workload, partitions);
  planning_seconds_ = planning.seconds();

  // The new placement is expected to last a few times as long as the present one has.
  const double lifetime = std::min(4 * since_move_, seconds_left);
  if (best.gain * lifetime <= 2 * seconds_to_move) {
    interval_ = std::min(4 * interval_, 2.0);
    if (was_uneven) patience_ = std::min(2 * patience_, 64.0);
    lookaheads_[partitions] = workload.likely_lookahead(assignments_.at(partitions));
    return std::nullopt;
  }
  interval_ = std::max(interval_ / 2, 16e-3);
  patience_ = best.gain > 0.1 ? 2 : patience_;
  lookaheads_[partitions] = workload.likely_lookahead(best.assignment);
  assignments_[partitions] = std::move(best.assignment);
  return recall(deployment, partitions);
}

Balancer::Proposal Balancer::propose(const Deployment& deployment, PartitionId partitions) {
  const Workload workload = take_workload(deployment, partitions);
  Assignment best = plan(workload, partitions).assignment;
  const double best_speedup = workload.best_speedup(best);
  lookaheads_[partitions] = workload.likely_lookahead(best);
  assignments_[partitions] = std::move(best);
  return {recall(deployment, partitions), best_speedup};
}

Placement Balancer::recall(const Deployment& deployment, PartitionId partitions) {
  const ObjectGroups& all = groups();
  return all.place(assignments_.at(partitions), partitions, deployment.placement());
}

Workload::LikelyLookahead Balancer::likely_lookahead(PartitionId partitions) const {
  const auto found = lookaheads_.find(partitions);
  return found != lookaheads_.end() ? found->second : Workload::LikelyLookahead();
}

}  // namespace weft::detail
