#include "epidemic/graph.hpp"

#include <algorithm>
#include <numeric>

namespace weft::models::epidemic {

Graph::Graph(ObjectId people, std::span<const Edge> edges) : starts_(std::size_t{people} + 1) {
  // A counting sort by person, which fills each list from its end.
  for (const auto& [a, b] : edges) {
    ++starts_[a];
    ++starts_[b];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  neighbours_.resize(starts_.back());
  for (const auto& [a, b] : edges) {
    neighbours_[--starts_[a]] = b;
    neighbours_[--starts_[b]] = a;
  }

  std::size_t kept = 0;
  for (ObjectId person = 0; person < people; ++person) {
    const std::span list(neighbours_.data() + starts_[person],
                         neighbours_.data() + starts_[person + 1]);
    std::sort(list.begin(), list.end());
    starts_[person] = kept;
    for (const ObjectId other : list) {
      const bool repeated = kept > starts_[person] && neighbours_[kept - 1] == other;
      if (other != person && !repeated) neighbours_[kept++] = other;
    }
  }
  starts_.back() = kept;
  neighbours_.resize(kept);
}

Graph watts_strogatz(ObjectId people, ObjectId reach, double rewiring, Random& random) {
  // Each person owns `reach` edges, which lie side by side.
  std::vector<Edge> edges;
  edges.reserve(std::size_t{people} * reach);
  for (ObjectId person = 0; person < people; ++person) {
    for (ObjectId step = 1; step <= reach; ++step) {
      edges.emplace_back(person, (person + step) % people);
    }
  }
  const auto owns = [&](ObjectId owner, ObjectId other) {
    const auto own = std::span(edges).subspan(std::size_t{owner} * reach, reach);
    return std::find(own.begin(), own.end(), Edge(owner, other)) != own.end();
  };

  // Someone who meets nearly everyone may have nobody to move to, so the tries are counted.
  constexpr int max_tries = 32;
  for (auto& [person, other] : edges) {
    if (!random.bernoulli(rewiring)) continue;
    for (int tries = 0; tries < max_tries; ++tries) {
      const ObjectId stranger = random.below(people);
      if (stranger == person || owns(person, stranger) || owns(stranger, person)) continue;
      other = stranger;
      break;
    }
  }
  return {people, edges};
}

Graph barabasi_albert(ObjectId people, ObjectId links, Random& random) {
  std::vector<Edge> edges;
  edges.reserve(std::size_t{people} * links);
  for (ObjectId person = 1; person <= links; ++person) {
    for (ObjectId other = 0; other < person; ++other) edges.emplace_back(person, other);
  }
  std::vector<ObjectId> last_chosen_by(people);
  for (ObjectId person = links + 1; person < people; ++person) {
    const std::size_t earlier = edges.size();
    while (edges.size() < earlier + links) {
      // A random end of a random edge is a person chosen in proportion to their contacts.
      const Edge edge = edges[random.below(earlier)];
      const ObjectId other = random.bernoulli(0.5) ? edge.first : edge.second;
      if (std::exchange(last_chosen_by[other], person) != person) edges.emplace_back(person, other);
    }
  }
  return {people, edges};
}

}  // namespace weft::models::epidemic
