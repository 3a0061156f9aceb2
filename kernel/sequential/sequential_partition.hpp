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

  SequentialPartition(Region& region, Courier& /*courier*/, Time /*start*/, Time horizon)
      : region_(region), horizon_(horizon), committed_before_(region.events_committed()) {}

  Step step() override;
  Time clock() const override { return clock_; }
  Time settled_time() const override { return region_.objects().last_event_time(); }
  void stop_at(Time horizon) override { horizon_ = horizon; }
  void report(Counters& counters) const override;

 private:
  Region& region_;
  Time horizon_;
  Time clock_ = 0;
  std::uint64_t committed_before_;
};

}  // namespace weft::detail
