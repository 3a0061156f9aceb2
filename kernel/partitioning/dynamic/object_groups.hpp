#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/placement.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {

// A partition for each group of objects.
using Assignment = std::vector<PartitionId>;

// The units in which objects are moved. In a model of up to 8,192 objects each is a group of its
// own. In a larger one a group is a run of neighbours in the first placement, which keeps the
// planner's work bounded, and keeps objects that are close in memory on one thread.
class ObjectGroups {
 public:
  using Group = std::uint16_t;

  // A declared arc between two groups.
  struct GroupArc {
    Group from;
    Group to;
    Time lookahead;
  };

  ObjectGroups(const Blueprint& blueprint, const Placement& first_placement);

  std::size_t size() const { return first_assignment_.size(); }
  Group of(ObjectId id) const { return group_of_[id]; }
  const Assignment& first_assignment() const { return first_assignment_; }
  // Splits the objects of each call of Builder::add into blocks. If a model adds its routers and
  // then its hosts, that keeps the nth host with the nth router.
  Assignment blocks_of_each_kind(PartitionId partitions) const;

  // The least lookahead between two partitions of the assignment.
  Time lookahead_across(const Assignment& assignment) const;

  // The placement that follows the assignment and is closest to `current`.
  Placement place(const Assignment& assignment, PartitionId partitions,
                  const Placement& current) const;

 private:
  const Blueprint& blueprint_;
  std::vector<Group> group_of_;         // by id
  std::vector<ObjectId> first_member_;  // by group
  Assignment first_assignment_;
  std::vector<GroupArc> arcs_;  // least lookahead first
  Time unlisted_lookahead_;     // holds wherever `arcs_` has no arc
};

}  // namespace weft::detail
