#include "partitioning/automatic.hpp"

#include <bit>

#include "modelling/call_object.hpp"
#include "partitioning/block.hpp"
#include "partitioning/graph_cut.hpp"
#include "partitioning/metis.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {
namespace {

Placement models_own_placement(const Blueprint& blueprint, PartitionId partitions,
                               const Membership& membership) {
  const auto rule = [&blueprint, partitions](ObjectId id) {
    PartitionId partition = 0;
    call_object(blueprint, id, 0, "placement function",
                [&] { partition = blueprint.placement()(id, partitions); });
    if (partition < partitions) return partition;
    throw RunError(fmt::format("the model places {} in partition {}, but there are only {}",
                               blueprint.describe(id), partition, partitions));
  };
  const RankShares shares(partitions, membership.ranks);
  return Placement::from_rule(blueprint.size(), partitions, rule, shares.first(membership.rank),
                              shares.count(membership.rank));
}

// How long the run will be is unknown, so METIS is tried only where it takes about a tenth of a
// second at most, and has something to gain. Blocks need no table, so they win a close contest.
Layout best_layout(const LayoutRequest& request) {
  const Blueprint& blueprint = request.blueprint;
  const PartitionId partitions = request.partitions;
  constexpr std::uint64_t most_work = 500'000;
  constexpr std::uint64_t fewest_objects_each = 8;
  const std::uint64_t arcs = blueprint.arcs().all().size();
  const std::uint64_t work = (blueprint.size() + arcs) * std::bit_width(partitions - 1);
  Layout blocks = place_in_blocks(request);
  if (!can_cut_graphs() || !blueprint.arcs().is_whole() || work > most_work ||
      blueprint.size() < fewest_objects_each * partitions) {
    return blocks;
  }
  const std::uint64_t block_cut = count_cut_arcs(blueprint, blocks.placement);
  if (block_cut <= arcs / 10) return blocks;
  Layout cut = place_by_arcs(request);
  return 4 * count_cut_arcs(blueprint, cut.placement) <= 3 * block_cut ? cut : blocks;
}

}  // namespace

Layout place_automatically(const LayoutRequest& request) {
  const Blueprint& blueprint = request.blueprint;
  if (request.partitions == 1) return {Placement::block(blueprint.size(), 1), "auto"};
  if (!blueprint.placement()) return best_layout(request);
  return {models_own_placement(blueprint, request.partitions, request.membership), "auto"};
}

}  // namespace weft::detail
