#include "partitioning/partitioners.hpp"

#include <algorithm>
#include <bit>

#include "partitioning/graph_cut.hpp"
#include "partitioning/profile.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {
namespace {

Placement models_own_placement(const Blueprint& blueprint, PartitionId partitions,
                               const Membership& membership) {
  const auto rule = [&blueprint, partitions](ObjectId id) {
    const PartitionId partition = blueprint.placement()(id, partitions);
    if (partition < partitions) return partition;
    throw RunError(fmt::format("the model places {} in partition {}, but there are only {}",
                               blueprint.describe(id), partition, partitions));
  };
  const RankShares shares(partitions, membership.ranks);
  return Placement::from_rule(blueprint.size(), partitions, rule, shares.first(membership.rank),
                              shares.count(membership.rank));
}

std::uint64_t count_cut_arcs(const Blueprint& blueprint, const Placement& placement) {
  if (placement.partitions() == 1) return 0;
  return std::ranges::count_if(blueprint.arcs().all(), [&](const Arc& arc) {
    return placement.partition_of(arc.from) != placement.partition_of(arc.to);
  });
}

TrafficGraph declared_graph(const Blueprint& blueprint) {
  TrafficGraph graph;
  graph.loads.assign(blueprint.size(), 1);
  graph.links.reserve(blueprint.arcs().all().size());
  for (const Arc& arc : blueprint.arcs().all()) graph.links.push_back({arc.from, arc.to, 1});
  return graph;
}

Placement cut_placement(const TrafficGraph& graph, PartitionId partitions) {
  return Placement::from_table(cut_graph(graph, partitions), partitions);
}

// How long the run will be is unknown, so METIS is tried only where it takes about a tenth of a
// second at most, and has something to gain. Blocks need no table, so they win a close contest.
Layout best_layout(const Blueprint& blueprint, PartitionId partitions) {
  constexpr std::uint64_t most_work = 500'000;
  constexpr std::uint64_t fewest_objects_each = 8;
  const std::uint64_t arcs = blueprint.arcs().all().size();
  const std::uint64_t work = (blueprint.size() + arcs) * std::bit_width(partitions - 1);
  Layout blocks{Placement::block(blueprint.size(), partitions), Partitioner::block};
  if (!can_cut_graphs() || !blueprint.arcs().is_whole() || work > most_work ||
      blueprint.size() < fewest_objects_each * partitions) {
    return blocks;
  }
  const std::uint64_t block_cut = count_cut_arcs(blueprint, blocks.placement);
  if (block_cut <= arcs / 10) return blocks;
  Layout cut{cut_placement(declared_graph(blueprint), partitions), Partitioner::metis};
  return 4 * count_cut_arcs(blueprint, cut.placement) <= 3 * block_cut ? cut : blocks;
}

void require_partitioner(const Blueprint& blueprint, Partitioner partitioner) {
  const bool metis = partitioner == Partitioner::metis;
  if ((metis || partitioner == Partitioner::profile) && !can_cut_graphs()) {
    throw InputError(
        fmt::format("partitioner \"{}\" needs METIS, and this build of Weft has none; install it "
                    "(libmetis-dev) and build again, or choose \"block\"",
                    metis ? "metis" : "profile"));
  }
  if (metis && blueprint.arcs().all().empty() && blueprint.open_lookahead() != never) {
    throw InputError(
        "partitioner \"metis\" needs connections, and this model declares none with "
        "Builder::connect; choose \"profile\", which finds them in a short run");
  }
}

}  // namespace

Layout lay_out(const Blueprint& blueprint, const Settings& settings, const Membership& membership) {
  const ObjectId objects = blueprint.size();
  const bool sequential = settings.engine == Engine::sequential;
  if (!sequential) require_partitioner(blueprint, settings.partitioner);
  const PartitionId partitions = sequential ? 1 : settings.partitions;
  if (partitions == 1) return {Placement::block(objects, 1), settings.partitioner};

  switch (settings.partitioner) {
    case Partitioner::block:
      return {Placement::block(objects, partitions), Partitioner::block};
    case Partitioner::round_robin:
      return {Placement::round_robin(objects, partitions), Partitioner::round_robin};
    case Partitioner::metis:
      return {cut_placement(declared_graph(blueprint), partitions), Partitioner::metis};
    case Partitioner::profile: {
      TrafficGraph graph = declared_graph(blueprint);
      add_profile(blueprint, settings, graph);
      return {cut_placement(graph, partitions), Partitioner::profile};
    }
    case Partitioner::automatic:
      break;
  }
  if (!blueprint.placement()) return best_layout(blueprint, partitions);
  return {models_own_placement(blueprint, partitions, membership), Partitioner::automatic};
}

void report_edge_cut(const Blueprint& blueprint, const Placement& placement, Counters& counters,
                     ProcessGroup* group) {
  const auto in_all = [&](std::uint64_t own) {
    return static_cast<double>(blueprint.arcs().is_whole() ? own : group->sum(own));
  };
  const double cut = in_all(count_cut_arcs(blueprint, placement));
  const double arcs = in_all(blueprint.arcs().all().size());
  counters.gauge("edge_cut", cut);
  counters.gauge("edge_cut_share", cut > 0 ? cut / arcs : 0);
}

}  // namespace weft::detail
