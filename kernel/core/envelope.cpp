#include "core/envelope.hpp"

#include <cmath>
#include <memory>

#include "modelling/call_model.hpp"

namespace weft::detail {
namespace {

Envelope* address_like(const Envelope& header, Envelope* envelope) {
  const std::uint8_t lines = envelope->lines;
  *envelope = header;
  envelope->lines = lines;
  envelope->status = Envelope::Status::pending;
  return envelope;
}

}  // namespace

EventKey key_before(EventKey key) {
  if (key.sequence-- == 0 && key.sender-- == 0)
    key.send_time = std::nextafter(key.send_time, -never);
  return key;
}

EventKey key_after(EventKey key) {
  if (++key.sequence == 0 && ++key.sender == 0)
    key.send_time = std::nextafter(key.send_time, never);
  return key;
}

std::size_t empty_envelope(Pool& pool, Envelope& envelope) {
  const Event& event = envelope.event();
  const std::size_t lines = envelope_lines(event.weft_type().size);
  try {
    pool.refund(event.weft_heap_bytes());
  } catch (...) {
    // Destructors call this. If the model's `fields` throws, only the count of memory is too high.
  }
  event.~Event();
  return lines;
}

Envelope* copy_envelope(Pool& pool, const Envelope& header, const Event& event) {
  const std::size_t size = event.weft_type().size;
  Envelope* envelope = allocate_envelope(pool, size, 0);
  try {
    call_model("copying of an event",
               [&] { pool.charge(event.weft_copy_to(envelope->contents())); });
  } catch (...) {
    pool.release(envelope, envelope_lines(size));
    throw;
  }
  return address_like(header, envelope);
}

Envelope* duplicate_envelope(Pool& pool, const Envelope& envelope) {
  if (envelope.lines == 0) return copy_envelope(pool, envelope, envelope.event());
  return static_cast<Envelope*>(
      std::memcpy(pool.allocate(envelope.lines), &envelope, envelope.lines * cache_line));
}

Envelope* make_antimessage(Pool& pool, const Envelope& message) {
  Envelope* envelope = address_like(message, allocate_plain_envelope(pool, 0));
  envelope->kind = Envelope::Kind::antimessage;
  return envelope;
}

void write_envelope(Writer& writer, const Envelope& envelope) {
  writer.put(envelope);
  if (envelope.is_antimessage()) return;
  writer.put(envelope.event().weft_type().id);
  call_model("writing of an event", [&] { envelope.event().weft_write(writer); });
}

Envelope* read_envelope(Pool& pool, Reader& reader, const Type*& recent) {
  // The header is copied straight into its block. If it went by way of the stack, the loads from it
  // would wait for the stores.
  const std::byte* header = reader.take(sizeof(Envelope)).data();
  const auto place = [&](std::size_t event_bytes) {
    auto* envelope = static_cast<Envelope*>(
        std::memcpy(pool.allocate(envelope_lines(event_bytes)), header, sizeof(Envelope)));
    envelope->status = Envelope::Status::pending;
    return envelope;
  };
  if (Envelope::Kind(header[offsetof(Envelope, kind)]) == Envelope::Kind::antimessage) {
    Envelope* antimessage = place(0);
    antimessage->lines = envelope_lines(0);
    return antimessage;
  }

  const auto id = reader.get<std::uint64_t>();
  if (recent == nullptr || recent->id != id) [[unlikely]] {
    const Type* type = Type::find(id);
    if (type == nullptr || type->clashes) {
      throw InputError("an event has a type that this program does not know");
    }
    recent = type;
  }
  Envelope* envelope = place(recent->size);
  Value* event = nullptr;
  try {
    call_model("reading of an event", [&] {
      event = recent->create(envelope->contents());
      event->weft_read(reader);
      if (envelope->lines == 0) pool.charge(event->weft_heap_bytes());
    });
  } catch (...) {
    if (event != nullptr) std::destroy_at(event);
    pool.release(envelope, envelope_lines(recent->size));
    throw;
  }
  return envelope;
}

}  // namespace weft::detail
