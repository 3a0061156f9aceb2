#pragma once

#include "core/envelope.hpp"

namespace weft::detail {

// Releases an envelope to its pool at the end of a scope.
class OwnedEnvelope {
 public:
  OwnedEnvelope(Pool& pool, Envelope* envelope) : pool_(pool), envelope_(envelope) {}
  OwnedEnvelope(const OwnedEnvelope&) = delete;
  OwnedEnvelope& operator=(const OwnedEnvelope&) = delete;
  ~OwnedEnvelope() { release_envelope(pool_, envelope_); }

  const Envelope* get() const { return envelope_; }

 private:
  Pool& pool_;
  Envelope* envelope_;
};

}  // namespace weft::detail
