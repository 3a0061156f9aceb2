#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/region.hpp"
#include "time_warp/history/ring.hpp"

namespace weft::detail {

// What an undone event had done.
struct Undone {
  Envelope* event = nullptr;
  std::vector<Envelope*> local_sends;   // the envelopes themselves, pending or processed
  std::vector<Envelope*> remote_sends;  // which the caller must release
  std::vector<EventKey> cancelled_timers;
};

// The output queues of one partition's logical processes: what each processed event has sent and
// which timers it has cancelled, in the order of processing. Jefferson keeps an antimessage for
// each send. Here the send itself is kept, and an antimessage is made only if it is needed.
class OutputQueue {
 public:
  // A place in the queue. An event's effects run from its mark to that of the next event.
  struct Mark {
    std::uint32_t local_sends;
    std::uint32_t remote_sends;
    std::uint32_t cancelled_timers;
  };

  explicit OutputQueue(Region& region) : region_(region) {}

  Mark end() const { return {local_sends_.tail(), remote_sends_.tail(), cancelled_timers_.tail()}; }
  const Ring<Envelope*>& remote_sends() const { return remote_sends_; }
  std::size_t bytes() const {
    return local_sends_.bytes() + remote_sends_.bytes() + cancelled_timers_.bytes();
  }

  // A local send belongs to its receiver. A remote one, which travels as a copy, is owned here.
  void add_send(Envelope* sent, bool is_local) {
    try {
      local_sends_.push_if(is_local, sent);
      remote_sends_.push_if(!is_local, sent);
    } catch (...) {
      if (!is_local) release_envelope(region_.pool(), sent);
      throw;
    }
  }
  void add_cancelled_timer(const EventKey& timer) { cancelled_timers_.push() = timer; }

  // Moves one event's effects into `undone`.
  void take(const Mark& first, const Mark& end, Undone& undone) {
    undone.local_sends.clear();
    undone.remote_sends.clear();
    undone.cancelled_timers.clear();
    undone.remote_sends.reserve(end.remote_sends - first.remote_sends);
    for (auto i = first.local_sends; i != end.local_sends; ++i) {
      undone.local_sends.push_back(local_sends_[i]);
    }
    for (auto i = first.cancelled_timers; i != end.cancelled_timers; ++i) {
      undone.cancelled_timers.push_back(*std::exchange(cancelled_timers_[i], std::nullopt));
    }
    for (auto i = first.remote_sends; i != end.remote_sends; ++i) {
      undone.remote_sends.push_back(std::exchange(remote_sends_[i], nullptr));
    }
  }

  // Commits all effects before the mark.
  void commit_before(const Mark& kept) {
    Pool& pool = region_.pool();
    for (std::uint32_t i = remote_sends_.head(); i != kept.remote_sends; ++i) {
      if (Envelope* sent = remote_sends_[i]) release_envelope(pool, sent);
    }
    for (std::uint32_t i = cancelled_timers_.head(); i != kept.cancelled_timers; ++i) {
      if (const auto& timer = cancelled_timers_[i]) region_.cancelled_timers().confirm(*timer);
    }
    local_sends_.drop_before(kept.local_sends);
    remote_sends_.drop_before(kept.remote_sends);
    cancelled_timers_.drop_before(kept.cancelled_timers);
  }

 private:
  Region& region_;
  Ring<Envelope*> local_sends_;
  // The items of these two are emptied when their event is undone.
  Ring<Envelope*> remote_sends_;
  Ring<std::optional<EventKey>> cancelled_timers_;
};

}  // namespace weft::detail
