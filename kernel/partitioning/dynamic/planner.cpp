#include "partitioning/dynamic/planner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "partitioning/dynamic/refiner.hpp"

namespace weft::detail {
namespace {

// Deals runs of consecutive groups to the partitions in turn, `each` runs to each.
Assignment stripes(std::size_t groups, PartitionId partitions, std::size_t each) {
  const std::size_t count = std::min(each * partitions, groups);
  Assignment assignment(groups);
  for (std::size_t group = 0; group < groups; ++group) {
    assignment[group] = static_cast<PartitionId>(group * count / groups % partitions);
  }
  return assignment;
}

Assignment blocks_of_equal_load(const std::vector<double>& loads, PartitionId partitions) {
  const double share = std::accumulate(loads.begin(), loads.end(), 0.0) / partitions;
  Assignment assignment;
  double before = 0;
  for (const double load : loads) {
    assignment.push_back(
        std::min(static_cast<PartitionId>((before + load / 2) / share), partitions - 1));
    before += load;
  }
  return assignment;
}

}  // namespace

Plan plan_placement(const PlanRequest& request) {
  const std::size_t groups = request.groups.size();
  const PartitionId partitions = request.partitions;
  const auto items = request.workload.items();
  const auto earlier = items.first((items.size() + 1) / 2);
  const auto later = items.subspan(items.size() / 2);

  // A lead below the noise of the samples does not count.
  const double margin = 1 - std::min(0.005 + 1 / std::sqrt(static_cast<double>(later.size())), 0.1);
  Plan best;
  double best_time = never;
  const auto consider = [&](Assignment candidate) {
    const double time = request.workload.predict(later, candidate);
    if (!(time < margin * best_time)) return false;
    best_time = time;
    best.assignment = std::move(candidate);
    return true;
  };

  if (request.current != nullptr) consider(*request.current);
  const double current_time = best_time;
  const Assignment& first = request.groups.first_assignment();
  consider(first.back() + 1 == partitions ? first : stripes(groups, partitions, 1));
  consider(request.groups.blocks_of_each_kind(partitions));
  consider(blocks_of_equal_load(group_loads(earlier, groups), partitions));
  for (std::size_t each = 4; each <= 256 && each * partitions < 4 * groups; each *= 4) {
    consider(stripes(groups, partitions, each));
  }
  if (request.may_use_metis && can_cut_graphs() && groups >= 8 * partitions) {
    consider(cut_graph(traffic_graph(earlier, groups), partitions));
  }

  Refiner refiner(earlier, groups, partitions);
  bool is_refined = request.current != nullptr && consider(refiner.refine(*request.current));
  if (request.current == nullptr || (!is_refined && best.assignment != *request.current)) {
    is_refined = consider(refiner.refine(best.assignment));
  }
  // Refining has shown its worth, so it may now see the latest samples too.
  if (is_refined) best.assignment = Refiner(items, groups, partitions).refine(best.assignment);

  if (request.current != nullptr) best.gain = 1 - best_time / current_time;
  return best;
}

}  // namespace weft::detail
