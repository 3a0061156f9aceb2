#include "transport/courier.hpp"

namespace weft::detail {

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
    box->batch.clear();
  }
  batches_sent_ += open_.size();
  open_.clear();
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
