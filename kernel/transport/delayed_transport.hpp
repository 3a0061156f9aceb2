#pragma once

#include <algorithm>
#include <cstdint>

#include <map>
#include <vector>

#include <weft/random.hpp>

#include "transport/transport.hpp"

namespace weft::detail {

// A transport for the seeded scheduler: it holds each batch for a random number of ticks, so that
// batches on different channels overtake each other. One thread only.
class DelayedTransport final : public Transport {
 public:
  // Each batch takes `least_delay` ticks and then a random time with the given mean.
  DelayedTransport(PartitionId partitions, std::uint64_t seed, double mean_delay,
                   double least_delay = 0)
      : random_(seed, 1), mean_delay_(mean_delay), least_delay_(least_delay), boxes_(partitions) {}

  void tick() { ++now_; }

  void send(PartitionId from, PartitionId to, std::span<const std::byte> batch) override;
  std::optional<Delivery> receive(PartitionId to) override;
  // Odd-numbered partitions count as being in another process, so that events are serialized too.
  bool is_near(PartitionId to) const override { return to % 2 == 0; }
  void deliver_all() override { now_ = std::max(now_, last_arrival_); }

  // Calls `visit(std::span<const std::byte>)` for each batch not yet received.
  template <class Visit>
  void for_each_in_transit(Visit&& visit) const {
    for (const Mailbox& box : boxes_) {
      for (const auto& [arrival, batch] : box.queue) visit(std::span(batch.bytes));
    }
  }

 private:
  struct Batch {
    PartitionId from = 0;
    std::vector<std::byte> bytes;
  };
  struct Mailbox {
    std::multimap<double, Batch> queue;          // by arrival time, then in the order sent
    std::map<PartitionId, double> last_arrival;  // by sender; keeps its batches in order
    Batch lent;                                  // the batch that receive() returned last
  };

  Random random_;
  double mean_delay_;
  double least_delay_;
  double now_ = 0;
  double last_arrival_ = 0;
  std::vector<Mailbox> boxes_;
};

}  // namespace weft::detail
