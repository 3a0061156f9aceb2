#pragma once

#include <span>
#include <vector>

#include "core/region.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// The least delay of a send from each partition of this process to the other partitions. Arcs
// inside a partition do not count. It is constant, and shared by the process's partitions.
//
// Where each partition talks with at most 32 others, its neighbours, each such pair has a
// lookahead of its own. That is so with up to 8 partitions, and with a mesh or any other sparse
// model that declares its arcs.
class Lookaheads {
 public:
  static constexpr std::size_t most_neighbours = 32;

  struct Link {
    PartitionId from;
    PartitionId to;
    Time lookahead;
  };

  // Every rank must make one.
  Lookaheads(const Blueprint& blueprint, const Territory& territory);

  static const Lookaheads& of(const World& world) {
    return *static_cast<const Lookaheads*>(world.engine_plan.get());
  }

  bool has_neighbours() const { return has_neighbours_; }
  // These two are for a partition of this process, and only if has_neighbours().
  std::span<const Link> links_from(PartitionId id) const { return nodes_[id - first_].out; }
  std::span<const PartitionId> senders_to(PartitionId id) const { return nodes_[id - first_].in; }

  // These give `never` where nothing can be sent. `id` is a partition of this process.
  Time from(PartitionId id) const { return nodes_[id - first_].least; }
  // From any partition of this process. The notice of a stop counts too.
  Time least() const { return least_; }

 private:
  struct Node {
    std::vector<Link> out;
    std::vector<PartitionId> in;
    Time least = never;
  };

  void add_open_links(const Blueprint& blueprint, const Placement& placement);
  void add_arcs(const Blueprint& blueprint, const Territory& territory);
  void learn_senders(const Territory& territory);

  PartitionId first_;
  std::vector<Node> nodes_;
  bool has_neighbours_;
  Time least_ = never;
};

}  // namespace weft::detail
