#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/placement.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {

// Who sent how many events to whom. A node is one object, or, in a model too large to draw, a range
// of ids.
class TrafficMap {
 public:
  explicit TrafficMap(ObjectId objects);

  void count(ObjectId from, ObjectId to) { ++counts_[from / span_ * nodes_ + to / span_]; }

  // In Graphviz's language. Single objects are boxed by partition.
  std::string dot(const Blueprint& blueprint, const Placement& placement) const;

 private:
  ObjectId span_;  // ids in a node
  ObjectId nodes_;
  std::vector<std::uint64_t> counts_;
};

}  // namespace weft::detail
