#include "conservative/channel_map.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>

#include "transport/ranks/exchange.hpp"

namespace weft::detail {

ChannelMap::ChannelMap(const Blueprint& blueprint, const Territory& territory, Classes classes)
    : all_to_all_(blueprint.open_lookahead() < never), nodes_(territory.placement().partitions()) {
  const Placement& placement = territory.placement();
  for (PartitionId id = 0; id < nodes_.size(); ++id) {
    nodes_[id].id = id;
    nodes_[id].occupied = placement.size(id) != 0;
    if (nodes_[id].occupied) occupied_.push_back(id);
  }
  if (occupied_.size() > 1 && all_to_all_) {
    connect_all(blueprint, territory);
  } else if (occupied_.size() > 1) {
    for (PartitionId i = 0; i < territory.partitions(); ++i) {
      open_outlets(blueprint, placement, territory.first_partition() + i);
    }
    learn_channels(territory, classes);
  }
  if (classes == Classes::needed) find_classes();
}

void ChannelMap::connect_all(const Blueprint& blueprint, const Territory& territory) {
  const Placement& placement = territory.placement();
  for (const PartitionId id : occupied_) {
    nodes_[id].outlets.emplace_back().lookahead = blueprint.open_lookahead();
  }
  for (const Arc& arc : blueprint.arcs().all()) {
    if (!territory.holds(arc.from)) continue;
    const PartitionId from = placement.partition_of(arc.from);
    Time& lookahead = nodes_[from].outlets.front().lookahead;
    if (from != placement.partition_of(arc.to)) lookahead = std::min(lookahead, arc.lookahead);
  }
  channel_count_ = occupied_.size() * (occupied_.size() - 1);
}

void ChannelMap::open_outlets(const Blueprint& blueprint, const Placement& placement,
                              PartitionId from) {
  std::map<PartitionId, std::vector<SendingObject>> objects_sending_to;
  for (std::uint32_t i = 0; i < placement.size(from); ++i) {
    const Position position = placement.first(from) + i;
    for (const Arc& arc : blueprint.arcs().from(placement.object_at(position))) {
      const PartitionId to = placement.partition_of(arc.to);
      if (to == from) continue;
      std::vector<SendingObject>& sending_objects = objects_sending_to[to];
      if (sending_objects.empty() || sending_objects.back().position != position) {
        sending_objects.push_back({position, never});
      }
      sending_objects.back().lookahead = std::min(sending_objects.back().lookahead, arc.lookahead);
    }
  }
  for (auto& [to, sending_objects] : objects_sending_to) {
    std::sort(
        sending_objects.begin(), sending_objects.end(),
        [](const SendingObject& a, const SendingObject& b) { return a.lookahead < b.lookahead; });
    const Time lookahead = sending_objects.front().lookahead;
    nodes_[from].outlets.push_back({to, lookahead, true, std::move(sending_objects)});
  }
}

// Each rank knows the outlets of its own partitions. It tells the receiver's rank of each channel,
// or every rank if the classes are needed.
void ChannelMap::learn_channels(const Territory& territory, Classes classes) {
  struct Ends {
    PartitionId from;
    PartitionId to;
  };
  ProcessGroup& group = territory.group();
  Exchange<Ends> exchange(
      group, [this](const Ends& ends) { nodes_[ends.to].senders.push_back(ends.from); });
  for (const Node& node : nodes_) {
    for (const Outlet& outlet : node.outlets) {
      ++channel_count_;
      if (classes == Classes::needed) {
        for (Rank rank = 0; rank < group.size(); ++rank) exchange.send(rank, {node.id, outlet.to});
      } else {
        exchange.send(territory.rank_of_partition(outlet.to), {node.id, outlet.to});
      }
    }
  }
  exchange.finish();
  for (Node& node : nodes_) std::sort(node.senders.begin(), node.senders.end());
  channel_count_ = group.sum(channel_count_);
}

// The classes are the strongly connected components of the graph of channels.
void ChannelMap::find_classes() {
  std::vector<std::pair<PartitionId, PartitionId>> edges;
  for (const Node& node : nodes_) {
    for (const PartitionId sender : node.senders) edges.emplace_back(sender, node.id);
  }
  if (all_to_all_) {  // a ring has the same components as all pairs
    for (std::size_t i = 0; i < occupied_.size(); ++i) {
      edges.emplace_back(occupied_[i], occupied_[(i + 1) % occupied_.size()]);
    }
  }
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_unsorted_multi_pass,
                                                   edges.begin(), edges.end(), nodes_.size());
  std::vector<std::size_t> component(nodes_.size());
  classes_.resize(boost::strong_components(
      graph,
      boost::make_iterator_property_map(component.begin(), get(boost::vertex_index, graph))));
  for (Node& node : nodes_) {
    node.group = component[node.id];
    classes_[node.group].push_back(node.id);
  }

  for (Node& node : nodes_) {
    for (Outlet& outlet : node.outlets) {
      outlet.stays_in_class = all_to_all_ || same_class(node.id, outlet.to);
    }
  }
}

// The executor refuses a send that has no arc. So a channel can be missing only if the model's
// placement has changed its answer.
std::size_t ChannelMap::outlet_to(PartitionId from, PartitionId to) const {
  if (all_to_all_ && to != from && nodes_[to].occupied) return 0;
  const std::vector<Outlet>& outlets = nodes_[from].outlets;
  const auto before = [to](const Outlet& outlet) { return outlet.to < to; };
  const auto found = std::partition_point(outlets.begin(), outlets.end(), before);
  if (all_to_all_ || found == outlets.end() || found->to != to) refuse_unsteady_placement();
  return found - outlets.begin();
}

std::vector<PartitionId> ChannelMap::receivers(PartitionId from) const {
  if (all_to_all_) return senders(from);
  std::vector<PartitionId> ids;
  for (const Outlet& outlet : outlets(from)) ids.push_back(outlet.to);
  return ids;
}

std::vector<PartitionId> ChannelMap::senders(PartitionId to) const {
  if (!all_to_all_) return nodes_[to].senders;
  std::vector<PartitionId> ids(peers_of(to).begin(), peers_of(to).end());
  std::erase(ids, to);
  return ids;
}

std::size_t ChannelMap::sender_count(PartitionId to) const {
  return all_to_all_ ? peers_of(to).size() - 1 : nodes_[to].senders.size();
}

}  // namespace weft::detail
