#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

#include <weft/detail/bytes.hpp>

#include "transport/channel.hpp"
#include "transport/transport.hpp"

namespace weft::detail {

// The transport inside one process. A partition has a lock-free link of its own to each of the
// first 16 partitions that it writes to. To any other it writes through that partition's inbox,
// which senders share under a lock, so that neither memory nor polling grows with the square of the
// partitions. A pair never changes its route, which keeps its batches in order.
class Mailboxes final : public Transport {
 public:
  // For partitions `first` to `first + count - 1`.
  explicit Mailboxes(PartitionId count, PartitionId first = 0) : first_(first), boxes_(count) {}

  void send(PartitionId from, PartitionId to, std::span<const std::byte> batch) override;
  std::optional<Delivery> receive(PartitionId to) override;
  void prefetch(PartitionId partition) override;
  bool is_near(PartitionId to) const override { return to - first_ < boxes_.size(); }

 private:
  static constexpr std::size_t most_links_out = 16;

  struct Link {
    Channel channel;
    PartitionId from = 0;
    Link* older = nullptr;  // the next link into the same mailbox; constant once published
  };

  struct Mailbox {
    alignas(cache_line) std::atomic<Link*> newest = nullptr;  // head of the list of incoming links
    std::mutex inbox_senders;
    Channel inbox;  // each message is the sender's id and then a batch
    // Only the thread that is stepping the mailbox's own partition touches the rest.
    alignas(cache_line) Link* polling = nullptr;  // the next link to poll in this pass
    std::unordered_map<PartitionId, std::unique_ptr<Link>> links_out;
    Writer inbox_message;  // scratch for a message to an inbox
  };

  static void prefetch_links(const Link* newest);
  void send_to_inbox(PartitionId from, PartitionId to, std::span<const std::byte> batch);

  PartitionId first_;
  std::vector<Mailbox> boxes_;
};

}  // namespace weft::detail
