#include "transport/ranks/rank_transport.hpp"

#include <bit>

namespace weft::detail {

RankTransport::RankTransport(ProcessGroup& group, PartitionId partitions)
    : group_(group),
      shares_(partitions, group.size()),
      first_(shares_.first(group.rank())),
      mailboxes_(shares_.count(group.rank()), first_),
      ports_(shares_.count(group.rank())) {
  group.listen([this](std::span<const std::byte> message) { put_in_inbox(message); });
}

void RankTransport::send(PartitionId from, PartitionId to, std::span<const std::byte> batch) {
  if (is_near(to)) return mailboxes_.send(from, to, batch);
  ++ports_[from - first_].batches_sent;
  group_.post(shares_.rank_of(to), std::bit_cast<std::uint64_t>(Address{from, to}), batch);
}

void RankTransport::put_in_inbox(std::span<const std::byte> message) {
  ports_[Reader(message).get<Address>().to - first_].inbox.send(message);
  ++batches_arrived_;
}

// A series of calls, up to the one that finds nothing, polls the network once.
std::optional<Delivery> RankTransport::receive(PartitionId to) {
  Port& port = ports_[to - first_];
  if (!std::exchange(port.polled, true)) group_.poll();
  if (const auto message = port.inbox.receive(); !message.empty()) {
    return Delivery{Reader(message).get<Address>().from, message.subspan(sizeof(Address))};
  }
  const std::optional<Delivery> delivery = mailboxes_.receive(to);
  port.polled = delivery.has_value();
  return delivery;
}

// Waits until the ranks have received as many batches as they sent. Nothing is sent meanwhile, so
// the counts need not be taken at one instant.
void RankTransport::deliver_all() {
  std::int64_t sent = 0;
  for (const Port& port : ports_) sent += port.batches_sent;
  while (group_.sum(sent - batches_arrived_) != 0) group_.poll();
}

}  // namespace weft::detail
