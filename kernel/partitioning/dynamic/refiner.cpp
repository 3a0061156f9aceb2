#include "partitioning/dynamic/refiner.hpp"

#include <algorithm>
#include <numeric>

namespace weft::detail {

Refiner::Refiner(std::span<const Workload::Item> items, std::size_t groups, PartitionId partitions)
    : loads_(group_loads(items, groups)),
      first_link_(groups + 1),
      partition_loads_(partitions),
      traffic_(partitions) {
  mean_load_ = std::accumulate(loads_.begin(), loads_.end(), 0.0) / partitions;
  for (const Workload::Item& item : items) {
    if (item.sender == item.receiver) continue;
    ++first_link_[item.sender];
    ++first_link_[item.receiver];
  }
  std::partial_sum(first_link_.begin(), first_link_.end(), first_link_.begin());
  links_.resize(first_link_.back());
  for (const Workload::Item& item : items) {
    if (item.sender == item.receiver) continue;
    links_[--first_link_[item.sender]] = {item.receiver, 2 * item.crossing};
    links_[--first_link_[item.receiver]] = {item.sender, 2 * item.crossing};
  }
}

// Each pass weighs even loads more against traffic, so a partition grows from its boundary.
Assignment Refiner::refine(Assignment assignment) {
  std::ranges::fill(partition_loads_, 0);
  for (std::size_t group = 0; group < loads_.size(); ++group)
    partition_loads_[assignment[group]] += loads_[group];
  const auto find_lightest = [this] {
    lightest_ = static_cast<PartitionId>(std::ranges::min_element(partition_loads_) -
                                         partition_loads_.begin());
  };

  std::vector<GroupMove> moves;
  for (const double evenness : {0.5, 2.0, 8.0, 32.0}) {
    find_lightest();
    moves.clear();
    for (std::size_t group = 0; group < loads_.size(); ++group) {
      if (loads_[group] == 0 && first_link_[group] == first_link_[group + 1]) continue;
      const GroupMove move =
          best_move(static_cast<ObjectGroups::Group>(group), assignment, evenness);
      if (move.gain > 0) moves.push_back(move);
    }
    std::ranges::stable_sort(moves, std::greater(), &GroupMove::gain);
    for (const GroupMove& planned : moves) {
      const GroupMove move = best_move(planned.group, assignment, evenness);
      if (move.gain <= 0) continue;
      partition_loads_[assignment[move.group]] -= loads_[move.group];
      partition_loads_[move.to] += loads_[move.group];
      assignment[move.group] = move.to;
      find_lightest();
    }
  }
  return assignment;
}

// The measure to be lowered is the traffic between partitions plus the sum of the squared loads.
Refiner::GroupMove Refiner::best_move(ObjectGroups::Group group, const Assignment& assignment,
                                      double evenness) {
  const std::span<const Link> links(links_.data() + first_link_[group],
                                    links_.data() + first_link_[group + 1]);
  for (const Link& link : links) traffic_[assignment[link.other]] += link.cost;

  const PartitionId from = assignment[group];
  const double load = loads_[group];
  GroupMove best{0, group, from};
  const auto consider = [&](PartitionId to) {
    const double relief = (partition_loads_[from] - partition_loads_[to] - load) / mean_load_;
    const double gain = (traffic_[to] - traffic_[from] + evenness * load * relief) / (load + 1);
    if (to != from && gain > best.gain) best = {gain, group, to};
  };
  consider(lightest_);
  for (const Link& link : links) {
    if (const PartitionId to = assignment[link.other]; to != from && to != lightest_) consider(to);
  }
  for (const Link& link : links) traffic_[assignment[link.other]] = 0;
  return best;
}

}  // namespace weft::detail
