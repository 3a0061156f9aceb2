#pragma once

#include <vector>

#include "core/region.hpp"
#include "runtime/scheduler.hpp"
#include "transport/delayed_transport.hpp"

namespace weft::detail {

// Steps partitions from one thread, in an order drawn from a seed, over a transport whose delays
// are drawn from it too. Any number of partitions can race on one core, and a race can be replayed.
class SeededScheduler final : public Scheduler {
 public:
  SeededScheduler(PartitionId partitions, std::uint64_t seed);

  DelayedTransport& transport() { return transport_; }

  // From now on, checks each partition's every global_floor() against the true one, which only a
  // scheduler that sees all regions and all messages can know.
  void audit_floors(std::vector<Region*> regions) { audited_ = std::move(regions); }

  void begin(std::span<const std::unique_ptr<Partition>> partitions) override;
  bool run_slice(const SliceLimits& limits) override;

 private:
  struct Runner {
    Partition* partition;
    double readiness;  // the chance that it takes a turn that it is offered
  };

  Step step(Partition& partition);
  EventKey true_floor() const;

  Random random_;
  bool is_alone_ = false;
  StepLimits limits_;
  std::vector<Region*> audited_;
  EventKey highest_floor_;
  DelayedTransport transport_;
  std::vector<Runner> running_;
  std::uint64_t idle_steps_ = 0;
};

}  // namespace weft::detail
