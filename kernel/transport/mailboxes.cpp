#include "transport/mailboxes.hpp"

namespace weft::detail {

void Mailboxes::send(PartitionId from, PartitionId to, std::span<const std::byte> batch) {
  auto& links = boxes_[from - first_].links_out;
  if (links.size() == most_links_out && !links.contains(to)) return send_to_inbox(from, to, batch);
  std::unique_ptr<Link>& link = links[to];
  if (!link) {
    link = std::make_unique<Link>();
    link->from = from;
    std::atomic<Link*>& newest = boxes_[to - first_].newest;
    while (!newest.compare_exchange_weak(link->older, link.get(), std::memory_order_acq_rel)) {
    }
  }
  link->channel.send(batch);
}

void Mailboxes::send_to_inbox(PartitionId from, PartitionId to, std::span<const std::byte> batch) {
  Writer& message = boxes_[from - first_].inbox_message;
  message.clear();
  message.put(from);
  message.put_bytes(batch.data(), batch.size());
  const std::lock_guard lock(boxes_[to - first_].inbox_senders);
  boxes_[to - first_].inbox.send(message.bytes());
}

// A series of calls, up to the one that finds nothing, makes one pass over the incoming links.
std::optional<Delivery> Mailboxes::receive(PartitionId to) {
  Mailbox& box = boxes_[to - first_];
  if (box.polling == nullptr) {
    if (const auto message = box.inbox.receive(); !message.empty()) {
      return Delivery{Reader(message).get<PartitionId>(), message.subspan(sizeof(PartitionId))};
    }
    box.polling = box.newest.load(std::memory_order_acquire);
    prefetch_links(box.polling);
  }
  for (; box.polling != nullptr; box.polling = box.polling->older) {
    const auto batch = box.polling->channel.receive();
    if (!batch.empty()) return Delivery{box.polling->from, batch};
  }
  return std::nullopt;
}

void Mailboxes::prefetch(PartitionId partition) {
  const Mailbox& box = boxes_[partition - first_];
  prefetch_links(box.newest.load(std::memory_order_acquire));
  for (const auto& [to, link] : box.links_out) link->channel.prefetch_room();
}

// Without this, polling would suffer one cache miss after another, one for each link.
void Mailboxes::prefetch_links(const Link* newest) {
  for (const Link* link = newest; link != nullptr; link = link->older)
    link->channel.prefetch_next();
}

}  // namespace weft::detail
