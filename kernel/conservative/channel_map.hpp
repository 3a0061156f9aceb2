#pragma once

#include <span>
#include <vector>

#include "modelling/blueprint.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// The channels between partitions that follow from a model's declared arcs and a placement, and
// their connectivity classes (Bryant, 1977, chapter 4). It is constant, and shared by the
// partitions of a process. It knows the channels of those partitions only.
class ChannelMap {
 public:
  // An object that may send on a channel, and its least delay there.
  struct SendingObject {
    Position position;
    Time lookahead;
  };

  // A channel as its sender sees it. In a model where any object may send to any other, a partition
  // has one outlet for all its channels, and lists no sending objects because every object is one.
  struct Outlet {
    PartitionId to = 0;
    Time lookahead = never;
    bool stays_in_class = true;
    std::vector<SendingObject> sending_objects;  // least lookahead first
  };

  // Only the null-message engine needs the classes. To find them, each rank must know every
  // channel.
  enum class Classes { needed, not_needed };

  // Every rank must make one.
  ChannelMap(const Blueprint& blueprint, const Territory& territory, Classes classes);

  // The number of channels in the whole run.
  std::size_t channel_count() const { return channel_count_; }
  std::span<const Outlet> outlets(PartitionId from) const { return nodes_[from].outlets; }
  // The index among outlets(from) of the one that leads to `to`. Throws RunError if none does.
  std::size_t outlet_to(PartitionId from, PartitionId to) const;

  // The partitions at the other ends of a partition's channels, sorted by id.
  std::vector<PartitionId> receivers(PartitionId from) const;
  std::vector<PartitionId> senders(PartitionId to) const;
  std::size_t sender_count(PartitionId to) const;

  // The partitions that can both reach and be reached from this one, itself included, sorted by id.
  std::span<const PartitionId> class_of(PartitionId id) const { return classes_[nodes_[id].group]; }
  bool same_class(PartitionId a, PartitionId b) const { return nodes_[a].group == nodes_[b].group; }
  // All partitions that have objects, sorted by id. A partition with no objects takes no part in
  // any agreement, and is its own only peer.
  std::span<const PartitionId> peers_of(PartitionId id) const {
    return nodes_[id].occupied ? std::span(occupied_) : std::span(&nodes_[id].id, 1);
  }

 private:
  static constexpr std::size_t no_class = SIZE_MAX;

  struct Node {
    PartitionId id = 0;
    bool occupied = false;             // whether the partition has objects
    std::size_t group = no_class;      // its index in `classes_`
    std::vector<Outlet> outlets;       // sorted by receiver
    std::vector<PartitionId> senders;  // empty if `all_to_all_`
  };

  void connect_all(const Blueprint& blueprint, const Territory& territory);
  void open_outlets(const Blueprint& blueprint, const Placement& placement, PartitionId from);
  void learn_channels(const Territory& territory, Classes classes);
  void find_classes();

  const bool all_to_all_;
  std::size_t channel_count_ = 0;
  std::vector<Node> nodes_;
  std::vector<PartitionId> occupied_;
  std::vector<std::vector<PartitionId>> classes_;
};

}  // namespace weft::detail
