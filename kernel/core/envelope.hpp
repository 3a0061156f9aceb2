#pragma once

#include <cstdint>
#include <cstring>
#include <new>

#include <weft/detail/event_key.hpp>
#include <weft/event.hpp>

#include "base/pool.hpp"
#include "core/placement.hpp"

namespace weft::detail {

// An event message: the event's key and receiver, with the model's event right behind in the same
// block of memory. An antimessage is an envelope with no event in it.
struct alignas(16) Envelope {
  enum class Kind : std::uint8_t { antimessage, event, timer };
  enum class Status : std::uint8_t {
    pending,
    processed,  // and kept, in case of a rollback
    dead        // withdrawn, but not yet dropped from the pending set
  };

  EventKey key;
  Position receiver;
  // An event that is executed again after a rollback may send the same key again. This number,
  // which the sending partition never rolls back, tells the two messages apart.
  std::uint32_t serial;
  std::uint32_t hash;  // of the event's type and fields
  Kind kind;
  Status status;
  // The block's size in cache lines. It is 0 if the size is over 255 lines, or if the event is not
  // plain, which means that it cannot be copied as bytes.
  std::uint8_t lines;

  bool is_antimessage() const { return kind == Kind::antimessage; }
  void* contents() { return this + 1; }
  const Event& event() const { return *std::launder(reinterpret_cast<const Event*>(this + 1)); }
};
static_assert(sizeof(Envelope) == 48, "an event of 16 bytes shares a cache line with its envelope");

// The keys that come directly before and after `key` in the event order.
EventKey key_before(EventKey key);
EventKey key_after(EventKey key);

// True for an event and its antimessage.
inline bool same_message(const Envelope& a, const Envelope& b) {
  return a.serial == b.serial && a.key == b.key;
}

// The event order, with an antimessage just ahead of its event. Of two messages with one key the
// older is first, so that it is annihilated before the newer runs. Serials wrap around, so the sign
// of their difference says which is older.
inline bool runs_before(const Envelope& a, const Envelope& b) {
  if (const auto order = a.key <=> b.key; order != 0) return order < 0;
  const auto age = static_cast<std::int32_t>(b.serial - a.serial);
  return age != 0 ? age > 0 : a.kind < b.kind;
}

constexpr std::size_t envelope_lines(std::size_t event_bytes) {
  return Pool::lines_for(sizeof(Envelope) + event_bytes);
}

// A block for an envelope and its event, with only `lines` filled in.
inline Envelope* allocate_envelope(Pool& pool, std::size_t event_bytes, std::size_t heap_bytes) {
  auto* envelope = static_cast<Envelope*>(pool.allocate(envelope_lines(event_bytes)));
  envelope->lines = 0;
  pool.charge(heap_bytes);
  return envelope;
}

// The same for a plain event, or for an antimessage, whose `event_bytes` is 0.
inline Envelope* allocate_plain_envelope(Pool& pool, std::size_t event_bytes) {
  const std::size_t lines = envelope_lines(event_bytes);
  auto* envelope = static_cast<Envelope*>(pool.allocate(lines));
  envelope->lines = lines <= UINT8_MAX ? static_cast<std::uint8_t>(lines) : 0;
  return envelope;
}

// Destroys the event, and returns the size of the envelope's block in cache lines.
std::size_t empty_envelope(Pool& pool, Envelope& envelope);

inline void release_envelope(Pool& pool, Envelope* envelope) {
  // With a constant size, the commonest case is a few instructions.
  if (envelope->lines == 1) [[likely]] {
    return pool.release(envelope, 1);
  }
  pool.release(envelope, envelope->lines != 0 ? envelope->lines : empty_envelope(pool, *envelope));
}

// A new pending envelope with the key and receiver of `header`, and a copy of `event`.
Envelope* copy_envelope(Pool& pool, const Envelope& header, const Event& event);
// The same with the event that `envelope` holds.
Envelope* duplicate_envelope(Pool& pool, const Envelope& envelope);
Envelope* make_antimessage(Pool& pool, const Envelope& message);

// Within a process, a plain event that shares a cache line with its envelope is sent as a copy of
// that line.
inline bool is_one_plain_line(const Envelope& envelope) { return envelope.lines == 1; }
inline Envelope* read_line(Pool& pool, Reader& reader) {
  const std::byte* line = reader.take(cache_line).data();
  return static_cast<Envelope*>(std::memcpy(pool.allocate(1), line, cache_line));
}

// Serializes any envelope, for a partition in this process or in another.
void write_envelope(Writer& writer, const Envelope& envelope);

// Reads what write_envelope wrote. `recent` caches the event type last read, and starts as null.
Envelope* read_envelope(Pool& pool, Reader& reader, const Type*& recent);

}  // namespace weft::detail
