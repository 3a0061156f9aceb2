#include "epidemic/population.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {

std::optional<ObjectId> Population::find(std::string_view id, bool exact) const {
  const auto search = [&](auto matches) -> std::optional<ObjectId> {
    for (ObjectId person = 0; person < graph.people(); ++person) {
      if (matches(id_of(person))) return person;
    }
    const auto alias = std::find_if(aliases.begin(), aliases.end(), matches);
    if (alias == aliases.end()) return std::nullopt;
    return static_cast<ObjectId>(alias - aliases.begin());
  };
  const auto person = search([&](const std::string& other) { return other == id; });
  if (person || exact) return person;
  return search(
      [key = canonical(id)](const std::string& other) { return canonical(other) == key; });
}

Population number_people(std::vector<std::string> ids, std::vector<Edge> edges, bool exact,
                         std::vector<std::string> aliases) {
  std::vector<std::string> keys;
  keys.reserve(ids.size());
  for (const std::string& id : ids) keys.push_back(exact ? id : canonical(id));
  std::vector<ObjectId> order(ids.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](ObjectId a, ObjectId b) {
    if (keys[a].size() != keys[b].size()) return keys[a].size() < keys[b].size();
    return keys[a] != keys[b] ? keys[a] < keys[b] : ids[a] < ids[b];
  });

  std::vector<ObjectId> rank(order.size());
  for (ObjectId i = 0; i < order.size(); ++i) rank[order[i]] = i;
  for (Edge& edge : edges) edge = {rank[edge.first], rank[edge.second]};
  Population population{Graph(static_cast<ObjectId>(order.size()), edges)};
  for (const ObjectId person : order) {
    population.ids.push_back(std::move(ids[person]));
    if (!aliases.empty()) population.aliases.push_back(std::move(aliases[person]));
  }
  return population;
}

}  // namespace weft::models::epidemic
