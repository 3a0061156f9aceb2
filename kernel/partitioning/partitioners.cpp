#include "partitioning/partitioners.hpp"

#include "partitioning/automatic.hpp"
#include "partitioning/block.hpp"
#include "partitioning/metis.hpp"
#include "partitioning/profile.hpp"
#include "partitioning/round_robin.hpp"

namespace weft::detail {

std::span<const Partitioner> partitioners() {
  static constexpr Partitioner table[] = {
      {.name = "auto", .place = place_automatically},
      {.name = "block", .place = place_in_blocks},
      {.name = "round-robin", .place = place_round_robin},
      {.name = "metis", .place = place_by_arcs, .needs_all_arcs = true},
      {.name = "profile", .place = place_by_profile, .needs_all_arcs = true},
  };
  return table;
}

std::vector<std::string> partitioner_names() { return names_of(partitioners()); }

Layout lay_out(const Blueprint& blueprint, const Settings& settings, const Membership& membership) {
  if (settings.is_sequential())
    return {Placement::block(blueprint.size(), 1), settings.partitioner};
  return find_policy(partitioners(), settings.partitioner)
      .place({blueprint, settings, settings.partitions, membership});
}

ArcShare arc_share(const Settings& settings, const Membership& membership) {
  if (find_policy(partitioners(), settings.partitioner).needs_all_arcs) return {};
  return {membership.rank, membership.ranks};
}

}  // namespace weft::detail
