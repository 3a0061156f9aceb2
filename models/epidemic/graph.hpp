#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <weft/random.hpp>
#include <weft/types.hpp>

namespace weft::models::epidemic {

using Edge = std::pair<ObjectId, ObjectId>;

// Who meets whom. Undirected, with no self-loops and no edge twice.
class Graph {
 public:
  // `edges` may have both, in any order.
  Graph(ObjectId people, std::span<const Edge> edges);

  ObjectId people() const { return static_cast<ObjectId>(starts_.size() - 1); }
  std::size_t contacts() const { return neighbours_.size() / 2; }
  // In rising order.
  std::span<const ObjectId> neighbours(ObjectId person) const {
    return {neighbours_.data() + starts_[person], starts_[person + 1] - starts_[person]};
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<ObjectId> neighbours_;
};

// A ring where each person meets the `reach` nearest on either side, after which each contact is
// moved to a random person with probability `rewiring`. Needs people > 2 * reach.
Graph watts_strogatz(ObjectId people, ObjectId reach, double rewiring, Random& random);

// Starts with links + 1 people who all meet. Each later person meets `links` earlier ones, chosen
// in proportion to their contacts. Needs people > links.
Graph barabasi_albert(ObjectId people, ObjectId links, Random& random);

}  // namespace weft::models::epidemic
