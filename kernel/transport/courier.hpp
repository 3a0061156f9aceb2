#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <unordered_map>
#include <vector>

#include "base/cache_aligned.hpp"
#include "base/counters.hpp"
#include "core/envelope.hpp"
#include "core/region.hpp"
#include "transport/transport.hpp"

namespace weft::detail {

// A received control message: one of an engine's own protocol, such as a GVT report. Each kind is a
// plain struct with a `static constexpr std::uint8_t tag` from 1 to 254, which is unique in that
// engine.
class Control {
 public:
  Control(PartitionId from, std::uint8_t tag, std::span<const std::byte> bytes)
      : from_(from), tag_(tag), bytes_(bytes) {}

  PartitionId from() const { return from_; }

  // The message if it is of this kind, and otherwise nothing.
  template <class Message>
  std::optional<Message> as() const {
    if (tag_ != Message::tag) return std::nullopt;
    return Reader(bytes_).get<Message>();
  }

 private:
  PartitionId from_;
  std::uint8_t tag_;
  std::span<const std::byte> bytes_;
};

// One partition's end of the transport. It packs envelopes and control messages into a batch for
// each receiver, and unpacks the batches that arrive, in the order in which they were posted.
class Courier {
 public:
  // The batch that is being filled for one receiving partition.
  struct alignas(cache_line) Outbox {
    PartitionId to = 0;
    bool is_near = false;  // whether the receiver is in this process
    Position first = 0;    // the receiver's range of positions
    std::uint32_t size = 0;
    std::uint32_t envelopes = 0;                    // the number of envelopes in `batch`
    EventKey earliest = EventKey::start_of(never);  // the least key in `batch`
    Writer batch;
  };

  Courier(Region& region, Transport& transport);

  PartitionId id() const { return region_.id(); }
  PartitionId partitions() const { return placement_.partitions(); }

  // A lookahead that the run bets on, although the model has not promised it, or 0.
  Time assumed_lookahead() const { return assumed_lookahead_; }
  void assume_lookahead(Time lookahead) { assumed_lookahead_ = lookahead; }
  // The least delay of a posted event that was below the assumed lookahead, or `never`.
  Time too_short_delay() const { return too_short_delay_; }
  void give_up_bet() { too_short_delay_ = 0; }

  // Copies an event or an antimessage for another partition.
  [[gnu::always_inline]] void post(const Envelope& envelope) {
    if (envelope.key.time < envelope.key.send_time + assumed_lookahead_) [[unlikely]] {
      too_short_delay_ = std::min(too_short_delay_, envelope.key.time - envelope.key.send_time);
    }
    Outbox*& route = routes_[(envelope.receiver >> route_shift_) % routes_.size()];
    if (envelope.receiver - route->first >= route->size) [[unlikely]] {
      route = &outbox(placement_.partition_at(envelope.receiver));
    }
    Outbox& box = *route;
    ++box.envelopes;
    // The first envelope of a batch always takes this branch, and so opens the batch.
    if (envelope.key.time <= box.earliest.time) [[unlikely]] {
      // An antimessage counts as just before its event. So once GVT has reached an event, that
      // event can no longer be cancelled.
      opened(box).earliest = std::min(
          box.earliest, envelope.is_antimessage() ? key_before(envelope.key) : envelope.key);
    }
    if (box.is_near && is_one_plain_line(envelope)) [[likely]] {
      std::byte* tagged = box.batch.extend(1 + cache_line);
      *tagged = std::byte{line_tag};
      std::memcpy(tagged + 1, &envelope, cache_line);
    } else {
      box.batch.put(envelope_tag);
      write_envelope(box.batch, envelope);
    }
  }

  template <class Message>
  void post(PartitionId to, const Message& message) {
    static_assert(std::is_trivially_copyable_v<Message> && sizeof(Message) <= UINT8_MAX);
    Writer& batch = opened(outbox(to)).batch;
    batch.put(std::array<std::uint8_t, 2>{Message::tag, sizeof(Message)});
    batch.put(message);
  }

  // Up to this many partitions, each can afford to write to all the others at every step.
  static constexpr PartitionId few_partitions = 8;
  bool can_tell_everyone() const { return partitions() <= few_partitions; }
  template <class Message>
  void post_to_everyone(const Message& message) {
    for (PartitionId to = 0; to < partitions(); ++to) {
      if (to != id()) post(to, message);
    }
  }

  // The batches that have been posted to since the last flush.
  const CacheAlignedVector<Outbox*>& open_batches() const { return open_; }
  // Sends the open batches.
  void flush();
  // A hint that flush() and then receive() will be called soon.
  void prefetch() { transport_.prefetch(id()); }

  // Unpacks every batch that has arrived, and returns whether there was one. `on_envelope(from,
  // Envelope*)` takes ownership of the envelope; `on_control(const Control&)` may post.
  template <class OnEnvelope, class OnControl>
  bool receive(OnEnvelope&& on_envelope, OnControl&& on_control) {
    const auto on_located = [&](PartitionId from, Envelope* envelope) {
      if (Placement::is_unknown(envelope->receiver)) [[unlikely]] {
        locate(*envelope);
      }
      on_envelope(from, envelope);
    };
    bool received = false;
    while (const auto delivery = transport_.receive(id())) {
      received = true;
      unpack(*delivery, region_.pool(), recent_type_, on_located, on_control);
    }
    return received;
  }

  // Unpacks one batch, with the callbacks of receive(). See read_envelope for `recent_type`.
  template <class OnEnvelope, class OnControl>
  static void unpack(const Delivery& delivery, Pool& pool, const Type*& recent_type,
                     OnEnvelope&& on_envelope, OnControl&& on_control) {
    for (Reader reader(delivery.batch); reader.remaining() != 0;) {
      if (const auto tag = reader.get<std::uint8_t>(); tag == line_tag) {
        on_envelope(delivery.from, read_line(pool, reader));
      } else if (tag == envelope_tag) {
        on_envelope(delivery.from, read_envelope(pool, reader, recent_type));
      } else {
        on_control(Control(delivery.from, tag, reader.take(reader.get<std::uint8_t>())));
      }
    }
  }

  // For a cut, when no partition is stepping: moves the envelopes that have arrived into the
  // region, and drops the control messages.
  void drain();

  void report(Counters& counters) const;

 private:
  // Each item of a batch begins with one of these two tags, or with that of a control message.
  static constexpr std::uint8_t envelope_tag = 0;
  // An envelope that is copied as one cache line.
  static constexpr std::uint8_t line_tag = UINT8_MAX;

  Outbox& outbox(PartitionId to) {
    Outbox*& cached = cache_[to % cache_.size()];
    if (cached == nullptr || cached->to != to) cached = &find_outbox(to);
    return *cached;
  }
  Outbox& find_outbox(PartitionId to);
  void locate(Envelope& envelope);
  Outbox& opened(Outbox& box) {
    if (box.batch.empty()) open_.push_back(&box);
    return box;
  }

  Region& region_;
  Transport& transport_;
  const Placement& placement_;
  Outbox nobody_{.to = UINT32_MAX, .batch = {}};  // matches no position; fills the unused routes
  // The positions are split into 64 equal ranges. Each has the outbox that its last envelope went
  // to, which saves looking up the partition of most receivers.
  std::array<Outbox*, 64> routes_;
  int route_shift_ = 0;
  Time assumed_lookahead_ = 0;
  Time too_short_delay_ = never;
  std::unordered_map<PartitionId, Outbox> outboxes_;
  std::array<Outbox*, 16> cache_{};  // recently used `outboxes_`, by partition id modulo 16
  CacheAlignedVector<Outbox*> open_;
  const Type* recent_type_ = nullptr;
  std::uint64_t envelopes_sent_ = 0;
  std::uint64_t batches_sent_ = 0;
};

}  // namespace weft::detail
