#include "runtime/betting/recovery_point.hpp"

#include <cstring>
#include <memory>

#include "modelling/call_object.hpp"

namespace weft::detail {

std::optional<std::size_t> RecoveryPoint::bytes_for(const Deployment& deployment,
                                                    std::size_t most) {
  std::size_t bytes = deployment.world().blueprint.size() * sizeof(SavedObject);
  for (Region* region : deployment.regions()) bytes += region->pool().bytes_in_use();
  for (const LogicalProcess& lp : deployment.world().objects->lps()) {
    if (bytes > most) break;
    if (lp.plain_bytes != LogicalProcess::not_plain) {
      bytes += lp.plain_bytes;
    } else if (const State* state = lp.object->weft_state()) {
      bytes += state->weft_type().size + state->weft_heap_bytes();
    }
  }
  return bytes <= most ? std::optional(bytes) : std::nullopt;
}

RecoveryPoint::RecoveryPoint(const Deployment& deployment) {
  objects_.reserve(deployment.world().blueprint.size());
  events_.reserve(deployment.pending_events());
  try {
    for (const LogicalProcess& lp : deployment.world().objects->lps()) save(lp);
    for (Region* region : deployment.regions()) {
      region->for_each_pending([&](const Envelope& event) {
        events_.push_back(duplicate_envelope(envelopes_, event));
        events_.back()->receiver = deployment.placement().object_at(event.receiver);
      });
    }
  } catch (...) {
    clear();
    throw;
  }
}

void RecoveryPoint::save(const LogicalProcess& lp) {
  const bool is_plain = lp.plain_bytes != LogicalProcess::not_plain;
  void* copy = nullptr;
  if (is_plain && lp.plain_bytes != 0) {
    copy = states_.allocate(lp.plain_bytes, alignof(void*));
    std::memcpy(copy, lp.plain_state(), lp.plain_bytes);
  } else if (const State* state = is_plain ? nullptr : lp.object->weft_state()) {
    copy = states_.allocate(state->weft_type().size, alignof(std::max_align_t));
    state->weft_copy_to(copy);
  }
  objects_.push_back({lp.kernel, copy, is_plain});
}

void RecoveryPoint::clear() {
  for (const SavedObject& object : objects_) {
    if (!object.is_plain && object.state != nullptr)
      std::destroy_at(static_cast<State*>(object.state));
  }
  for (Envelope* event : events_) release_envelope(envelopes_, event);
}

void RecoveryPoint::restore(Deployment& deployment) const {
  const World& world = deployment.world();
  for (const SavedObject& saved : objects_) {
    LogicalProcess& lp = (*world.objects)[world.placement.position_of(saved.kernel.id)];
    lp.kernel = saved.kernel;
    if (saved.state == nullptr) continue;
    if (saved.is_plain) {
      std::memcpy(lp.plain_state(), saved.state, lp.plain_bytes);
      continue;
    }
    call_object(world.blueprint, saved.kernel.id, saved.kernel.now, "copying of its state",
                [&] { lp.object->weft_state()->weft_assign(*static_cast<State*>(saved.state)); });
  }
  for (const Envelope* event : events_) deployment.push_copy(*event, event->receiver);
  for (Region* region : deployment.regions()) region->update_memory();
}

}  // namespace weft::detail
