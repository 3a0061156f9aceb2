#include "core/envelope.hpp"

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

Envelope* copy_envelope(Pool& pool, const Envelope& header, const Event& event) {
  Envelope* envelope = allocate_envelope(pool, event.weft_type().size, event.weft_heap_bytes());
  event.weft_copy_to(envelope->contents());
  return address_like(header, envelope);
}

Envelope* make_antimessage(Pool& pool, const Envelope& message) {
  Envelope* envelope = address_like(message, allocate_envelope(pool, 0, 0));
  envelope->kind = Envelope::Kind::antimessage;
  return envelope;
}

Envelope* read_envelope(Pool& pool, Reader& reader, const Type*& recent) {
  const auto header = reader.get<Envelope>();
  if (header.is_antimessage()) return make_antimessage(pool, header);

  const auto id = reader.get<std::uint64_t>();
  if (recent == nullptr || recent->id != id) recent = Type::find(id);
  if (recent == nullptr || recent->create == nullptr || recent->clashes) {
    throw InputError("an event has a type that this program does not know");
  }
  Envelope* envelope = address_like(header, allocate_envelope(pool, recent->size, 0));
  Value* event = recent->create(envelope->contents());
  try {
    event->weft_read(reader);
  } catch (...) {
    release_envelope(pool, envelope);
    throw;
  }
  if (header.lines == 0) [[unlikely]] {
    pool.charge(event->weft_heap_bytes());
    envelope->lines = 0;
  }
  return envelope;
}

}  // namespace weft::detail
