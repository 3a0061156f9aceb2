#pragma once

#include <cstdint>
#include <new>
#include <span>

#include "core/envelope.hpp"
#include "core/object_table.hpp"
#include "time_warp/state_saving/state_cost.hpp"

namespace weft::detail {

// An object's saved state, and the events that it has processed since, which the snapshot owns.
// Restoring the state and coasting through the first n events gives the state after any of them.
// Tracked containers are not copied: the saved state holds a marker in the undo log of each.
// One block holds this header, then the model's state, then room for `capacity` events.
struct alignas(16) Snapshot {
  KernelState kernel;
  std::size_t heap_bytes;
  StateCost* cost;            // null if the state period is fixed
  std::uint32_t state_bytes;  // rounded up to whole pointers; 0 for an object with no state
  std::uint32_t capacity;
  std::uint32_t count;
  std::uint32_t lines;

  static Snapshot* take(Pool& pool, const LogicalProcess& lp, std::uint32_t capacity,
                        StateCost* cost = nullptr) {
    const State* state = lp.object->weft_state();
    const auto state_bytes =
        static_cast<std::uint32_t>(state != nullptr ? (state->weft_type().size + 7) / 8 * 8 : 0);
    const auto lines = static_cast<std::uint32_t>(
        Pool::lines_for(sizeof(Snapshot) + state_bytes + std::size_t{capacity} * sizeof(void*)));
    auto* snapshot =
        ::new (pool.allocate(lines)) Snapshot{lp.kernel, 0, cost, state_bytes, capacity, 0, lines};
    if (state == nullptr) return snapshot;
    try {
      snapshot->heap_bytes = state->weft_save_to(snapshot + 1, pool.account());
    } catch (...) {
      pool.release(snapshot, lines);
      throw;
    }
    pool.charge(snapshot->heap_bytes);
    return snapshot;
  }

  void restore(LogicalProcess& lp) const {
    lp.kernel = kernel;
    if (state_bytes != 0) lp.object->weft_state()->weft_assign(state());
  }

  // Frees the state and the events.
  void release(Pool& pool) {
    for (Envelope* event : events()) release_envelope(pool, event);
    if (state_bytes != 0) state().~State();
    pool.refund(heap_bytes);
    pool.release(this, lines);
  }

  std::span<Envelope*> events() { return {first_event(), count}; }
  void append(Envelope* event) { first_event()[count++] = event; }
  bool is_full() const { return count == capacity; }

 private:
  const State& state() const { return *std::launder(reinterpret_cast<const State*>(this + 1)); }
  Envelope** first_event() {
    return reinterpret_cast<Envelope**>(reinterpret_cast<std::byte*>(this + 1) + state_bytes);
  }
};

}  // namespace weft::detail
