#pragma once

#include <span>
#include <vector>

#include "partitioning/dynamic/workload.hpp"

namespace weft::detail {

// Improves an assignment by moving single groups, those on a boundary first. A group moves if that
// evens the loads or keeps traffic inside a partition, so most stay where they are.
class Refiner {
 public:
  Refiner(std::span<const Workload::Item> items, std::size_t groups, PartitionId partitions);

  Assignment refine(Assignment assignment);

 private:
  struct Link {
    ObjectGroups::Group other;
    float cost;  // if the two are in different partitions
  };
  struct GroupMove {
    double gain;  // for each nanosecond of load that moves
    ObjectGroups::Group group;
    PartitionId to;
  };

  GroupMove best_move(ObjectGroups::Group group, const Assignment& assignment, double evenness);

  std::vector<double> loads_;              // by group
  std::vector<std::uint32_t> first_link_;  // by group, then the end
  std::vector<Link> links_;
  std::vector<double> partition_loads_;
  std::vector<double> traffic_;  // scratch: of one group, by partition
  double mean_load_ = 0;
  PartitionId lightest_ = 0;
};

}  // namespace weft::detail
