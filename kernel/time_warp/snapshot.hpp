#pragma once

#include <cstdint>
#include <cstring>
#include <new>
#include <span>

#include "core/envelope.hpp"
#include "core/object_table.hpp"

namespace weft::detail {

// An object's saved state, and the events that it has processed since, which the snapshot owns.
// Restoring the state and coasting through the first n events gives the state after any of them.
//
// One block holds this header, then the model's state, then room for the events. A plain state is
// kept as its bytes. Any other is kept as a copy, followed by the size of the copy's heap.
class alignas(16) Snapshot {
 public:
  static Snapshot* take(Pool& pool, const ObjectSlot& slot, std::uint16_t capacity) {
    return slot.state_is_plain ? take_plain(pool, slot, capacity) : take_copy(pool, slot, capacity);
  }

  [[gnu::always_inline]] static Snapshot* take_plain(Pool& pool, const ObjectSlot& slot,
                                                     std::uint16_t capacity) {
    Snapshot* snapshot = allocate(pool, slot, slot.state_bytes, capacity);
    // Too short to be worth a call, as a rule.
    const std::size_t bytes = snapshot->room_;
    if (bytes == word) {
      std::memcpy(snapshot->contents(), slot.plain_state(), word);
    } else {
      std::memcpy(snapshot->contents(), slot.plain_state(), bytes);
    }
    return snapshot;
  }

  void restore(ObjectSlot& slot) {
    slot.kernel = kernel_;
    if (is_plain_) {
      std::memcpy(slot.plain_state(), contents(), room_);
    } else {
      slot.object->weft_state()->weft_assign(state());
    }
  }

  // Frees the state and the events.
  [[gnu::always_inline]] void release(Pool& pool) {
    for (Envelope* event : events()) release_envelope(pool, event);
    if (!is_plain_) {
      state().~State();
      pool.refund(heap_bytes());
    }
    pool.release(this, lines_for(room_, capacity_));
  }

  const KernelState& kernel() const { return kernel_; }
  // What the model's state took to save.
  std::size_t bytes() { return room_ + (is_plain_ ? 0 : heap_bytes()); }

  std::span<Envelope*> events() { return {first_event(), count_}; }
  void append(Envelope* event) { first_event()[count_++] = event; }
  void drop_last() { --count_; }
  bool is_full() const { return count_ == capacity_; }

 private:
  static constexpr std::uint32_t word = sizeof(void*);

  Snapshot(const ObjectSlot& slot, std::uint32_t room, std::uint16_t capacity)
      : kernel_(slot.kernel), room_(room), capacity_(capacity), is_plain_(slot.state_is_plain) {}

  static std::size_t lines_for(std::size_t room, std::size_t capacity) {
    return Pool::lines_for(sizeof(Snapshot) + room + capacity * word);
  }

  static Snapshot* allocate(Pool& pool, const ObjectSlot& slot, std::uint32_t room,
                            std::uint16_t capacity) {
    return ::new (pool.allocate(lines_for(room, capacity))) Snapshot(slot, room, capacity);
  }

  static Snapshot* take_copy(Pool& pool, const ObjectSlot& slot,
                                               std::uint16_t capacity) {
    Snapshot* snapshot = allocate(pool, slot, slot.state_bytes + word, capacity);
    try {
      snapshot->heap_bytes() = slot.object->weft_state()->weft_copy_to(snapshot->contents());
    } catch (...) {
      pool.release(snapshot, lines_for(snapshot->room_, capacity));
      throw;
    }
    pool.charge(snapshot->heap_bytes());
    return snapshot;
  }

  std::byte* contents() { return reinterpret_cast<std::byte*>(this + 1); }
  State& state() { return *std::launder(reinterpret_cast<State*>(contents())); }
  std::size_t& heap_bytes() { return *reinterpret_cast<std::size_t*>(contents() + room_ - word); }
  Envelope** first_event() { return reinterpret_cast<Envelope**>(contents() + room_); }

  KernelState kernel_;
  std::uint32_t room_;  // for the model's state, in whole words
  std::uint16_t capacity_ : 15;
  bool is_plain_ : 1;
  std::uint16_t count_ = 0;
};
static_assert(sizeof(Snapshot) == 48, "with a word of state and one event, it fills a cache line");

}  // namespace weft::detail
