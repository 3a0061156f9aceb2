#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "core/placement.hpp"

namespace weft::detail {

struct Delivery {
  PartitionId from;
  std::span<const std::byte> batch;
};

// Carries batches of bytes between partitions. Batches from one partition to another arrive once
// and in order, after any delay. No call waits for a receiver, though several senders to one
// partition may wait for each other while they copy. Calls on behalf of different partitions may
// run at the same time.
class Transport {
 public:
  virtual ~Transport() = default;

  // Copies the batch, which is not empty. `from` and `to` differ.
  virtual void send(PartitionId from, PartitionId to, std::span<const std::byte> batch) = 0;

  // The next batch that has arrived for `to`, valid until the next call for `to`.
  virtual std::optional<Delivery> receive(PartitionId to) = 0;

  // A hint that `partition` is about to send, and then to receive.
  virtual void prefetch(PartitionId /*partition*/) {}

  // Whether `to` is in this process, so that a batch for it may hold pointers.
  virtual bool is_near(PartitionId to) const = 0;

  // Makes all that has been sent available to receive(). No partition may be stepping.
  virtual void deliver_all() {}
};

}  // namespace weft::detail
