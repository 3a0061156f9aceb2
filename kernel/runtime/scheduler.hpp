#pragma once

#include <atomic>
#include <memory>
#include <span>

#include "core/partition.hpp"

namespace weft::detail {

// Decides which partition steps when, and on which thread.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  // Starts a leg. The partitions outlive it.
  virtual void begin(std::span<const std::unique_ptr<Partition>> partitions) = 0;

  // Steps the partitions for a short while, or until `*hurry` is set, and returns true if all are
  // done. None is stepping when it returns. An exception from a step stops all and is passed on.
  virtual bool run_slice(const std::atomic<bool>* hurry) = 0;
};

}  // namespace weft::detail
