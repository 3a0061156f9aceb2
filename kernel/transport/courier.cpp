#include "transport/courier.hpp"

namespace weft::detail {

Courier::Courier(Region& region, Transport& transport)
    : region_(region), transport_(transport), placement_(region.world().placement) {
  routes_.fill(&nobody_);
  while (placement_.first(partitions()) > routes_.size() << route_shift_) ++route_shift_;
}

Courier::Outbox& Courier::find_outbox(PartitionId to) {
  const auto [found, is_new] = outboxes_.try_emplace(to);
  Outbox& box = found->second;
  if (is_new) {
    box.to = to;
    box.is_near = transport_.is_near(to);
    box.first = placement_.first(to);
    box.size = placement_.size(to);
  }
  return box;
}

// A sender on another rank may know only the receiver's id. This turns the id into a position.
void Courier::locate(Envelope& envelope) {
  envelope.receiver = placement_.position_of(placement_.object_at(envelope.receiver));
  if (region_.objects().holds(envelope.receiver)) return;
  release_envelope(region_.pool(), &envelope);
  refuse_unsteady_placement();
}

void Courier::flush() {
  for (Outbox* box : open_) {
    transport_.send(id(), box->to, box->batch.bytes());
    envelopes_sent_ += std::exchange(box->envelopes, 0);
    box->earliest = EventKey::start_of(never);
    box->batch.clear();
  }
  batches_sent_ += open_.size();
  open_.clear();

  // If every outbox were kept, their number would grow with the square of the partitions.
  constexpr std::size_t most_kept = 64;
  if (outboxes_.size() <= most_kept) return;
  outboxes_.clear();
  cache_ = {};
  routes_.fill(&nobody_);
}

void Courier::drain() {
  receive([this](PartitionId, Envelope* envelope) { region_.push(envelope); },
          [](const Control&) {});
}

void Courier::report(Counters& counters) const {
  counters.count("remote_messages", envelopes_sent_);
  counters.count("batches", batches_sent_);
}

}  // namespace weft::detail
