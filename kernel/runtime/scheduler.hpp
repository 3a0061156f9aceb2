#pragma once

#include <atomic>
#include <memory>
#include <span>

#include "core/partition.hpp"

namespace weft::detail {

struct SliceLimits {
  double seconds = 0.1;
  const std::atomic<bool>* hurry = nullptr;  // once true, the slice ends at once
  Time commit_limit = never;                 // for StepLimits
};

// Decides which partition steps when, and on which thread.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  // Starts a leg. The partitions outlive it.
  virtual void begin(std::span<const std::unique_ptr<Partition>> partitions) = 0;

  // Steps the partitions for a short while, and returns true if all are
  // done. None is stepping when it returns. An exception from a step stops all and is passed on.
  virtual bool run_slice(const SliceLimits& limits) = 0;
};

}  // namespace weft::detail
