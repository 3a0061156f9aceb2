#include "transport/delayed_transport.hpp"

namespace weft::detail {

void DelayedTransport::send(PartitionId from, PartitionId to, std::span<const std::byte> batch) {
  // One batch in a hundred is held ten times as long, on average.
  const double mean = random_.bernoulli(0.01) ? 10 * mean_delay_ : mean_delay_;
  double& arrival = boxes_[to].last_arrival[from];
  arrival = std::max(arrival, now_ + least_delay_ + random_.exponential(mean));
  last_arrival_ = std::max(last_arrival_, arrival);
  boxes_[to].queue.emplace(arrival, Batch{from, {batch.begin(), batch.end()}});
}

std::optional<Delivery> DelayedTransport::receive(PartitionId to) {
  Mailbox& box = boxes_[to];
  if (box.queue.empty() || box.queue.begin()->first > now_) return std::nullopt;
  box.lent = std::move(box.queue.extract(box.queue.begin()).mapped());
  return Delivery{box.lent.from, box.lent.bytes};
}

}  // namespace weft::detail
