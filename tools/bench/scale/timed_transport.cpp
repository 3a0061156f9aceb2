#include "bench/scale/timed_transport.hpp"

namespace weft::scale {

void TimedTransport::begin_step(double now) {
  now_ = now;
  receiving_ = 0;
  lent_.bytes.clear();
}

void TimedTransport::send(PartitionId from, PartitionId to, std::span<const std::byte> batch) {
  double cost = costs_.batch;
  for (const detail::Courier::Outbox* box : sites_[from]->courier.open_batches()) {
    if (box->to == to) cost += costs_.message * box->envelopes;
  }
  leaving_.push_back({from, to, cost, {batch.begin(), batch.end()}});
}

std::optional<detail::Delivery> TimedTransport::receive(PartitionId to) {
  auto& box = boxes_[to];
  if (box.empty() || box.begin()->first > now_) return std::nullopt;
  lent_ = std::move(box.extract(box.begin()).mapped());
  receiving_ += lent_.cost;
  return detail::Delivery{lent_.from, lent_.bytes};
}

void TimedTransport::deliver_all() {
  end_step(0, [](PartitionId, double) {});
  begin_step(never);
}

}  // namespace weft::scale
