#include "partitioning/metis.hpp"

namespace weft::detail {

Layout place_by_arcs(const LayoutRequest& request) {
  require_metis("metis");
  const Blueprint& blueprint = request.blueprint;
  if (blueprint.arcs().all().empty() && blueprint.open_lookahead() != never) {
    throw InputError(
        "partitioner \"metis\" needs connections, and this model declares none with "
        "Builder::connect; choose \"profile\", which finds them in a short run");
  }
  if (request.partitions == 1) return {Placement::block(blueprint.size(), 1), "metis"};
  return {Placement::from_table(cut_graph(declared_graph(blueprint), request.partitions),
                                request.partitions),
          "metis"};
}

TrafficGraph declared_graph(const Blueprint& blueprint) {
  TrafficGraph graph;
  graph.loads.assign(blueprint.size(), 1);
  graph.links.reserve(blueprint.arcs().all().size());
  for (const Arc& arc : blueprint.arcs().all()) graph.links.push_back({arc.from, arc.to, 1});
  return graph;
}

void require_metis(std::string_view partitioner) {
  if (can_cut_graphs()) return;
  throw InputError(
      fmt::format("partitioner \"{}\" needs METIS, and this build of Weft has none; install it "
                  "(libmetis-dev) and build again, or choose \"block\"",
                  partitioner));
}

}  // namespace weft::detail
