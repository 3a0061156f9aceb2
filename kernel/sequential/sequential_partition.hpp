#pragma once

#include "core/partition.hpp"
#include "core/region.hpp"
#include "transport/courier.hpp"
#include "transport/ranks/territory.hpp"

namespace weft::detail {

// The reference engine: one region holds every object, and executes its events in order.
class SequentialPartition final : public Partition {
 public:
  static std::shared_ptr<const void> plan(const World&, const Territory&) { return nullptr; }

  SequentialPartition(Region& region, Courier& /*courier*/, Time start, Time horizon)
      : region_(region),
        horizon_(horizon),
        clock_(start),
        committed_before_(region.events_committed()) {}

  Step step(const StepLimits& limits) override;
  Time clock() const override { return clock_; }
  Time committed_time() const override { return clock_; }
  Time settled_time() const override { return last_executed_; }
  void stop_at(Time horizon) override { horizon_ = horizon; }
  void report(Counters& counters) const override;

 private:
  Region& region_;
  Time horizon_;
  Time clock_;
  Time last_executed_ = -never;
  std::uint64_t committed_before_;
};

}  // namespace weft::detail
