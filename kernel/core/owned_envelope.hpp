#pragma once

#include <functional>
#include <utility>

#include "core/envelope.hpp"

namespace weft::detail {

// Releases an envelope to its pool at the end of a scope, unless it is null or has been given away.
class OwnedEnvelope {
 public:
  OwnedEnvelope(Pool& pool, Envelope* envelope) : pool_(pool), envelope_(envelope) {}
  OwnedEnvelope(const OwnedEnvelope&) = delete;
  OwnedEnvelope& operator=(const OwnedEnvelope&) = delete;
  ~OwnedEnvelope() {
    if (envelope_ != nullptr) release_envelope(pool_, envelope_);
  }

  const Envelope* get() const { return envelope_; }
  Envelope* give_away() { return std::exchange(envelope_, nullptr); }

 private:
  Pool& pool_;
  Envelope* envelope_;
};

// Passes the envelope of each item to `take`, which owns it from then on, even if it throws. In
// that case the rest are released.
template <class Items, class Take, class EnvelopeOf = std::identity>
[[gnu::always_inline]] inline void hand_over(Pool& pool, const Items& items, Take take,
                                             EnvelopeOf envelope_of = {}) {
  auto next = items.begin();
  const auto end = items.end();
  try {
    while (next != end) take(std::invoke(envelope_of, *next++));
  } catch (...) {
    while (next != end) release_envelope(pool, std::invoke(envelope_of, *next++));
    throw;
  }
}

}  // namespace weft::detail
