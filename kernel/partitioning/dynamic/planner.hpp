#pragma once

#include "partitioning/dynamic/workload.hpp"

namespace weft::detail {

struct PlanRequest {
  const ObjectGroups& groups;
  const Workload& workload;
  PartitionId partitions;
  const Assignment* current;  // null if there is none for this many partitions
  bool may_use_metis;         // which takes some milliseconds
};

struct Plan {
  Assignment assignment;
  double gain = 0;  // the predicted share of the time that it saves, against `current`
};

// Chooses where the groups should live from now on.
//
// It draws up several assignments from the earlier half of the samples, and judges them on the
// later half. So it is not misled by chance in the samples, and where the busy part of a model
// moves, it prefers an assignment that stays even. Of two that are close, the simpler wins.
Plan plan_placement(const PlanRequest& request);

}  // namespace weft::detail
