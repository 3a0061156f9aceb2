#include "time_warp/lookaheads.hpp"

#include <algorithm>

#include "transport/courier.hpp"
#include "transport/ranks/exchange.hpp"

namespace weft::detail {

Lookaheads::Lookaheads(const Blueprint& blueprint, const Territory& territory)
    : first_(territory.first_partition()),
      nodes_(territory.partitions()),
      has_neighbours_(territory.placement().partitions() <= Courier::few_partitions ||
                      blueprint.open_lookahead() == never) {
  add_open_links(blueprint, territory.placement());
  add_arcs(blueprint, territory);
  learn_senders(territory);
  for (const Node& node : nodes_) least_ = std::min(least_, node.least);
  if (blueprint.may_stop()) least_ = std::min(least_, blueprint.stop_notice());
}

// For the sends that need no arc.
void Lookaheads::add_open_links(const Blueprint& blueprint, const Placement& placement) {
  const Time lookahead = blueprint.open_lookahead();
  for (PartitionId from = first_; lookahead < never && from < first_ + nodes_.size(); ++from) {
    if (placement.size(from) == 0 || placement.size(from) == blueprint.size()) continue;
    Node& node = nodes_[from - first_];
    node.least = lookahead;
    for (PartitionId to = 0; has_neighbours_ && to < placement.partitions(); ++to) {
      if (to != from && placement.size(to) != 0) node.out.push_back({from, to, lookahead});
    }
  }
}

void Lookaheads::add_arcs(const Blueprint& blueprint, const Territory& territory) {
  const Placement& placement = territory.placement();
  // No arc can lower a delay that is already the model's least, so the search stops when all are.
  const auto is_settled = [&, lowest = blueprint.least_lookahead()](const Node& node) {
    if (!has_neighbours_) return node.least <= lowest;
    return node.out.size() + 1 == placement.partitions() &&
           std::ranges::all_of(node.out,
                               [=](const Link& link) { return link.lookahead <= lowest; });
  };
  std::size_t seen = 0;
  for (const Arc& arc : blueprint.arcs().all()) {
    if (seen++ % 4096 == 0 && std::ranges::all_of(nodes_, is_settled)) break;
    if (!territory.holds(arc.from)) continue;
    const PartitionId from = placement.partition_of(arc.from);
    const PartitionId to = placement.partition_of(arc.to);
    if (from == to) continue;
    Node& node = nodes_[from - first_];
    node.least = std::min(node.least, arc.lookahead);
    if (!has_neighbours_) continue;
    if (const auto link = std::ranges::find(node.out, to, &Link::to); link != node.out.end()) {
      link->lookahead = std::min(link->lookahead, arc.lookahead);
    } else {
      node.out.push_back({from, to, arc.lookahead});
      has_neighbours_ = node.out.size() <= most_neighbours;
    }
  }
}

void Lookaheads::learn_senders(const Territory& territory) {
  Exchange<Link> exchange(territory.group(), [this](const Link& link) {
    nodes_[link.to - first_].in.push_back(link.from);
  });
  for (const Node& node : nodes_) {
    for (const Link& link : node.out) exchange.send(territory.rank_of_partition(link.to), link);
  }
  exchange.finish();
  std::size_t most = has_neighbours_ ? 0 : SIZE_MAX;
  for (const Node& node : nodes_) most = std::max(most, node.in.size());
  most = territory.group().combine(
      most, [](std::size_t& all, std::size_t own) { all = std::max(all, own); });
  has_neighbours_ = most <= most_neighbours;
}

}  // namespace weft::detail
