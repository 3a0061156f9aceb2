#include "transport/mailboxes.hpp"

namespace weft::detail {

void Mailboxes::send(PartitionId from, PartitionId to, std::span<const std::byte> batch) {
  std::unique_ptr<Link>& link = boxes_[from - first_].links_out[to];
  if (!link) {
    link = std::make_unique<Link>();
    link->from = from;
    std::atomic<Link*>& newest = boxes_[to - first_].newest;
    while (!newest.compare_exchange_weak(link->older, link.get(), std::memory_order_acq_rel)) {
    }
  }
  link->channel.send(batch);
}

// Calls up to the one that finds nothing make one pass over the links.
std::optional<Delivery> Mailboxes::receive(PartitionId to) {
  Mailbox& box = boxes_[to - first_];
  if (box.polling == nullptr) box.polling = box.newest.load(std::memory_order_acquire);
  for (; box.polling != nullptr; box.polling = box.polling->older) {
    const auto batch = box.polling->channel.receive();
    if (!batch.empty()) return Delivery{box.polling->from, batch};
  }
  return std::nullopt;
}

}  // namespace weft::detail
