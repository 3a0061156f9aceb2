#pragma once

#include <algorithm>
#include <span>

#include "core/placement.hpp"

namespace weft::detail {

// One partition's place in a group that is arranged both as a tree and as a ring, so that it has
// few neighbours however large the group is.
class Group {
 public:
  // `members` is sorted, includes `self`, and outlives the group.
  Group(std::span<const PartitionId> members, PartitionId self)
      : members_(members),
        index_(std::lower_bound(members.begin(), members.end(), self) - members.begin()) {}

  std::size_t size() const { return members_.size(); }
  bool is_head() const { return index_ == 0; }

  // The head is the root of the tree, and has no parent.
  PartitionId parent() const { return members_[(index_ - 1) / fan_out]; }
  std::span<const PartitionId> children() const {
    const std::size_t first = std::min(fan_out * index_ + 1, size());
    return members_.subspan(first, std::min(fan_out, size() - first));
  }

  PartitionId next_in_ring() const { return members_[(index_ + 1) % size()]; }

 private:
  static constexpr std::size_t fan_out = 8;

  std::span<const PartitionId> members_;
  std::size_t index_;
};

}  // namespace weft::detail
