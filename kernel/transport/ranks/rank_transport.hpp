#pragma once

#include <cstdint>
#include <vector>

#include "transport/mailboxes.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// The transport of one rank among several: mailboxes between its own partitions, and the network to
// the rest. Whichever partition polls sorts what has arrived into the inboxes of all.
//
// The ranks must hold a meeting after making their transports, before any of them sends.
class RankTransport final : public Transport {
 public:
  RankTransport(ProcessGroup& group, PartitionId partitions);
  RankTransport(const RankTransport&) = delete;
  ~RankTransport() override { group_.listen({}); }

  void send(PartitionId from, PartitionId to, std::span<const std::byte> batch) override;
  std::optional<Delivery> receive(PartitionId to) override;
  void prefetch(PartitionId partition) override { mailboxes_.prefetch(partition); }
  bool is_near(PartitionId to) const override { return mailboxes_.is_near(to); }
  // Every rank must call it.
  void deliver_all() override;

 private:
  struct Address {
    PartitionId from;
    PartitionId to;
  };
  // One partition's traffic with other ranks.
  struct Port {
    Channel inbox;  // each message is an Address and then a batch
    bool polled = false;
    std::int64_t batches_sent = 0;
  };

  void put_in_inbox(std::span<const std::byte> message);

  ProcessGroup& group_;
  const RankShares shares_;
  const PartitionId first_;
  Mailboxes mailboxes_;
  std::vector<Port> ports_;
  alignas(cache_line) std::int64_t batches_arrived_ = 0;
};

}  // namespace weft::detail
