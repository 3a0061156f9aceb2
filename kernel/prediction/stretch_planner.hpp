#pragma once

#include <optional>
#include <vector>

#include "core/settings.hpp"
#include "partitioning/dynamic/object_groups.hpp"
#include "prediction/replay.hpp"

namespace weft::detail {

// Lays recorded events out as a default run would: by the model's own placement if it has one, and
// otherwise by the planner that moves objects in a real run.
class StretchPlanner {
 public:
  // `bets` says whether the run would bet on a lookahead that it finds.
  StretchPlanner(const Blueprint& blueprint, const Settings& settings, bool bets);

  // With `split`, that object is taken to be many independent ones, spread over the processors.
  // Gives nothing if the model's own placement refuses this number of partitions.
  std::optional<Schedule> plan(const CostRecord::Stretch& stretch, PartitionId processors,
                               std::optional<ObjectId> split = {}) const;

 private:
  bool place_by_model(const CostRecord::Stretch& stretch, Schedule& schedule) const;
  void place_by_load(const CostRecord::Stretch& stretch, std::optional<ObjectId> split,
                     Schedule& schedule) const;

  const Blueprint& blueprint_;
  const bool bets_;
  std::optional<ObjectGroups> groups_;  // unless the model places its objects
  std::vector<bool> must_wait_;         // by id
};

}  // namespace weft::detail
