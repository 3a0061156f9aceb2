#pragma once

#include <span>
#include <vector>

#include "core/event_sampler.hpp"
#include "partitioning/dynamic/object_groups.hpp"
#include "partitioning/graph_cut.hpp"

namespace weft::detail {

// Sampled events as costs of groups and of the links between them, in nanoseconds. It predicts how
// long those events would take under any assignment.
class Workload {
 public:
  struct Item {
    ObjectGroups::Group receiver;
    ObjectGroups::Group sender;
    float cost;      // of executing the event
    float crossing;  // more for each of the two, if they are in different partitions
    float delay;
  };
  struct LikelyLookahead {
    Time lookahead = 0;
    Time least_useful = never;  // a shorter one would make few events certain, or is declared
  };

  // Each of the samples, which are not empty, stands for `stride` events.
  Workload(const ObjectGroups& groups, std::vector<EventSample> samples, double stride,
           PartitionId partitions);

  // In the order of virtual time.
  std::span<const Item> items() const { return items_; }

  // The busiest partition's time, summed over a few stretches of virtual time. So an assignment is
  // good only if it is even in each stretch, and not merely on average.
  double predict(std::span<const Item> items, const Assignment& assignment) const;
  // The speed-up over one thread if messages were cheap and nothing were rolled back.
  double best_speedup(const Assignment& assignment) const;
  // A delay that sends between the partitions are unlikely to fall below.
  LikelyLookahead likely_lookahead(const Assignment& assignment) const;

 private:
  const ObjectGroups& groups_;
  const PartitionId partitions_;
  double events_per_time_;  // in one partition
  std::vector<Item> items_;
};

// The load of each of `groups` groups.
std::vector<double> group_loads(std::span<const Workload::Item> items, std::size_t groups);
TrafficGraph traffic_graph(std::span<const Workload::Item> items, std::size_t groups);

}  // namespace weft::detail
