#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "bench/scale/costs.hpp"
#include "runtime/site.hpp"
#include "transport/transport.hpp"

namespace weft::scale {

using detail::PartitionId;

// The network of a simulated machine, which never congests. A step sees the batches that arrived
// before it began, and its own batches leave one after another when its work is done.
class TimedTransport final : public detail::Transport {
 public:
  // `sites` must be filled before the first send.
  TimedTransport(PartitionId partitions, const Costs& costs, const detail::Sites& sites)
      : costs_(costs), sites_(sites), boxes_(partitions) {}

  void begin_step(double now);
  // Whether the step has neither received nor sent anything.
  bool is_quiet() const { return lent_.bytes.empty() && leaving_.empty(); }
  // Sends the step's batches after `work` for its events. Calls `on_send(to, arrival)` for each,
  // and returns the time at which the step ends.
  template <class OnSend>
  double end_step(double work, OnSend&& on_send) {
    double time = now_ + receiving_ + work;
    for (Batch& batch : leaving_) {
      time += batch.cost;
      on_send(batch.to, time + costs_.latency);
      boxes_[batch.to].emplace(time + costs_.latency, std::move(batch));
    }
    leaving_.clear();
    return time;
  }
  // When the earliest batch that `to` has not received arrives, or `never`.
  double next_arrival(PartitionId to) const {
    return boxes_[to].empty() ? never : boxes_[to].begin()->first;
  }

  void send(PartitionId from, PartitionId to, std::span<const std::byte> batch) override;
  std::optional<detail::Delivery> receive(PartitionId to) override;
  bool is_near(PartitionId /*to*/) const override { return true; }
  // Ends the timing: from now on every batch can be received.
  void deliver_all() override;

 private:
  struct Batch {
    PartitionId from = 0;
    PartitionId to = 0;
    double cost = 0;  // at each end
    std::vector<std::byte> bytes;
  };

  const Costs costs_;
  const detail::Sites& sites_;
  std::vector<std::multimap<double, Batch>> boxes_;  // by receiver, arrival and order of sending
  std::vector<Batch> leaving_;
  Batch lent_;  // the batch that receive() returned last in this step
  double now_ = 0;
  double receiving_ = 0;
};

}  // namespace weft::scale
