#include "partitioning/dynamic/workload.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace weft::detail {
namespace {

// In nanoseconds: what an event costs outside its handler, and what a message costs at each end.
constexpr double kernel_cost = 20;
constexpr double message_cost = 15;
// With this many of a partition's events within one lookahead, most of them are certain.
constexpr double ample_events = 24;
constexpr std::size_t few_delays = 8;

// Delays with a true minimum crowd against it, so the least few lie close together. Where they are
// spread out, as exponential delays are, shorter ones will come.
Time likely_minimum(std::vector<float>& delays) {
  if (delays.empty()) return never;
  const auto end =
      delays.begin() + static_cast<std::ptrdiff_t>(std::min(delays.size(), few_delays));
  std::ranges::partial_sort(delays, end);
  constexpr double for_rounding = 15.0 / 16;
  return (2.0 * delays[0] - end[-1]) * for_rounding;
}

}  // namespace

Workload::Workload(const ObjectGroups& groups, std::vector<EventSample> samples, double stride,
                   PartitionId partitions)
    : groups_(groups), partitions_(partitions) {
  if (!std::ranges::is_sorted(samples, {}, &EventSample::time))
    std::ranges::stable_sort(samples, {}, &EventSample::time);
  const auto count = static_cast<double>(samples.size());
  const Time span = samples.back().time - samples.front().time;
  events_per_time_ = std::min(count * stride / partitions / span, 1e30);

  // A sample that is this far above the mean has probably lost its core, so it is cut down, twice.
  double longest = never;
  double mean = 0;
  for (int pass = 0; pass < 2; ++pass) {
    mean = 0;
    for (const EventSample& sample : samples)
      mean += std::min<double>(sample.nanoseconds, longest) / count;
    longest = mean * std::max(16.0, count / 64);
  }

  items_.reserve(samples.size());
  for (const EventSample& sample : samples) {
    // A message that is due within the next few dozen events often arrives as a straggler, and its
    // rollback repeats a few events.
    const double lateness = std::max(1 - sample.delay * events_per_time_ / 128, 0.0);
    items_.push_back(
        {groups.of(sample.receiver), groups.of(sample.sender),
         static_cast<float>(kernel_cost + std::min<double>(sample.nanoseconds, longest)),
         static_cast<float>(message_cost + lateness * std::min(2 * (kernel_cost + mean), 2000.0)),
         sample.delay});
  }
}

double Workload::predict(std::span<const Item> items, const Assignment& assignment) const {
  const std::size_t stretches = std::clamp<std::size_t>(items.size() / partitions_ / 128, 1, 4);
  double total = 0;
  std::vector<double> loads;
  for (std::size_t i = 0; i < stretches; ++i) {
    loads.assign(partitions_, 0);
    for (std::size_t j = i * items.size() / stretches; j < (i + 1) * items.size() / stretches;
         ++j) {
      const PartitionId to = assignment[items[j].receiver];
      const PartitionId from = assignment[items[j].sender];
      const double crossing = from != to ? items[j].crossing : 0;
      loads[to] += items[j].cost + crossing;
      loads[from] += crossing;
    }
    total += std::ranges::max(loads);
  }
  // The fewer events lie within the lookahead, the more of them need a history.
  const double within = std::min(groups_.lookahead_across(assignment), 1e30) * events_per_time_;
  return total * (1 + 0.5 / (1 + within / ample_events));
}

double Workload::best_speedup(const Assignment& assignment) const {
  std::vector<double> loads(partitions_);
  double total = 0;
  for (const Item& item : items_) {
    const PartitionId to = assignment[item.receiver];
    loads[to] += item.cost + (to != assignment[item.sender] ? message_cost : 0);
    total += item.cost;
  }
  return total / std::ranges::max(loads);
}

Workload::LikelyLookahead Workload::likely_lookahead(const Assignment& assignment) const {
  const Time declared = groups_.lookahead_across(assignment);
  if (declared * events_per_time_ >= 4 * ample_events) return {};

  std::vector<float> crossing;
  std::vector<float> all;
  for (const Item& item : items_) {
    if (assignment[item.sender] != assignment[item.receiver]) crossing.push_back(item.delay);
    if (item.sender != item.receiver) all.push_back(item.delay);
  }
  // Few samples cross, so all of them may show a minimum that those alone do not.
  const Time of_all = all.size() >= few_delays ? likely_minimum(all) : 0;
  const Time least = std::max(likely_minimum(crossing), of_all);
  // A bet on more than is needed only adds to the risk, and if all samples tie, a little is enough.
  // Where none crosses, a loss will show the delay with which the partitions do talk.
  const Time needed = std::max(512 / events_per_time_, (least < never ? least : of_all) / 64);
  const Time lookahead = std::min(least, needed);
  return {lookahead, std::max(ample_events / events_per_time_, 2 * declared)};
}

std::vector<double> group_loads(std::span<const Workload::Item> items, std::size_t groups) {
  std::vector<double> loads(groups);
  for (const Workload::Item& item : items) loads[item.receiver] += item.cost;
  return loads;
}

TrafficGraph traffic_graph(std::span<const Workload::Item> items, std::size_t groups) {
  const std::vector<double> loads = group_loads(items, groups);
  const double unit =
      std::accumulate(loads.begin(), loads.end(), 0.0) / (64.0 * static_cast<double>(groups));
  TrafficGraph graph;
  for (const double load : loads)
    graph.loads.push_back(1 + static_cast<std::uint32_t>(load / unit));
  for (const Workload::Item& item : items) {
    if (item.sender == item.receiver) continue;
    graph.links.push_back(
        {item.sender, item.receiver, static_cast<std::uint32_t>(item.crossing / message_cost)});
  }
  return graph;
}

}  // namespace weft::detail
