#pragma once

#include <atomic>
#include <memory>
#include <unordered_map>
#include <vector>

#include "transport/channel.hpp"
#include "transport/transport.hpp"

namespace weft::detail {

// The transport inside one process: a channel for each pair of partitions that talks.
class Mailboxes final : public Transport {
 public:
  // For partitions `first` to `first + count - 1`.
  explicit Mailboxes(PartitionId count, PartitionId first = 0) : first_(first), boxes_(count) {}

  void send(PartitionId from, PartitionId to, std::span<const std::byte> batch) override;
  std::optional<Delivery> receive(PartitionId to) override;
  bool is_near(PartitionId to) const override { return to - first_ < boxes_.size(); }

 private:
  struct Link {
    Channel channel;
    PartitionId from = 0;
    Link* older = nullptr;  // into the same mailbox; constant once the link is published
  };

  struct Mailbox {
    alignas(cache_line) std::atomic<Link*> newest = nullptr;
    // The rest is the owner's.
    alignas(cache_line) Link* polling = nullptr;
    std::unordered_map<PartitionId, std::unique_ptr<Link>> links_out;
  };

  PartitionId first_;
  std::vector<Mailbox> boxes_;
};

}  // namespace weft::detail
