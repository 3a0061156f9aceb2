#include "partitioning/metis.hpp"

#include <algorithm>
#include <numeric>

#include "partitioning/graph_cut.hpp"

namespace weft::detail {
namespace {

// Two partitions with an arc of a far shorter lookahead than usual between them would hold up all
// the others. So such arcs tie their objects into bundles, of up to 4, that are never cut. Returns
// the number of each object's bundle.
std::vector<ObjectId> tie_close_objects(const Blueprint& blueprint, PartitionId partitions) {
  const auto& arcs = blueprint.arcs().all();
  Time usual = 0;
  for (const Arc& arc : arcs) usual += arc.lookahead / static_cast<double>(arcs.size());
  const ObjectId largest = std::min(blueprint.size() / partitions / 4, 4U);

  std::vector<ObjectId> leaders(blueprint.size());  // each is at most its index
  std::iota(leaders.begin(), leaders.end(), 0);
  std::vector<std::uint8_t> sizes(blueprint.size(), 1);
  const auto leader_of = [&](ObjectId id) {
    while (leaders[id] != id) id = leaders[id];
    return id;
  };
  for (const Arc& arc : arcs) {
    if (4 * arc.lookahead >= usual) continue;
    const auto [first, second] = std::minmax({leader_of(arc.from), leader_of(arc.to)});
    if (first == second || ObjectId{sizes[first]} + sizes[second] > largest) continue;
    leaders[second] = first;
    sizes[first] += sizes[second];
  }
  ObjectId count = 0;
  for (ObjectId id = 0; id < leaders.size(); ++id)
    leaders[id] = leaders[id] == id ? count++ : leaders[leaders[id]];
  return leaders;
}

}  // namespace

Layout place_by_arcs(const LayoutRequest& request) {
  require_metis("metis");
  const Blueprint& blueprint = request.blueprint;
  if (blueprint.arcs().all().empty() && blueprint.open_lookahead() != never) {
    throw InputError(
        "partitioner \"metis\" needs connections, and this model declares none with "
        "Builder::connect; choose \"profile\", which finds them in a short run");
  }
  if (request.partitions == 1) return {Placement::block(blueprint.size(), 1), "metis"};

  std::vector<ObjectId> table = tie_close_objects(blueprint, request.partitions);
  TrafficGraph graph;
  for (const ObjectId bundle : table) {
    if (bundle == graph.loads.size()) graph.loads.push_back(0);
    ++graph.loads[bundle];
  }
  graph.links.reserve(blueprint.arcs().all().size());
  for (const Arc& arc : blueprint.arcs().all()) {
    if (table[arc.from] != table[arc.to])
      graph.links.push_back({table[arc.from], table[arc.to], 1});
  }
  const std::vector<PartitionId> cut = cut_graph(graph, request.partitions);
  for (ObjectId& entry : table) entry = cut[entry];
  return {Placement::from_table(table, request.partitions), "metis"};
}

void require_metis(std::string_view partitioner) {
  if (can_cut_graphs()) return;
  throw InputError(
      fmt::format("partitioner \"{}\" needs METIS, and this build of Weft has none; install it "
                  "(libmetis-dev) and build again, or choose \"block\"",
                  partitioner));
}

}  // namespace weft::detail
