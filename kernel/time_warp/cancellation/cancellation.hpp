#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>

#include "core/region.hpp"
#include "time_warp/cancellation/policy.hpp"
#include "time_warp/history/history.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// Takes back what undone events sent, at once or lazily, as the CancellationPolicy says.
//
// A lazy send is held until its cause has been executed again or annihilated. If the same send has
// been made by then (a hit), the first one stands; if not (a miss), it is cancelled. A send to
// oneself is always cancelled at once.
//
// Invariant, between steps: no held send's cause is below the partition's next event, so GVT
// covers held sends without being told of them.
class Cancellation {
 public:
  Cancellation(Region& region, Courier& courier);
  Cancellation(const Cancellation&) = delete;
  ~Cancellation();

  void withdraw(const Undone& undone);

  bool holds_any() const { return !held_.empty(); }

  // If `sent` repeats a held send, frees it and returns the envelope that stands for the first.
  // Otherwise returns null, and `sent` must be delivered.
  Envelope* find_repeat(Envelope* sent);

  // Cancels the held sends whose causes are below `next`, and says whether there were any.
  bool cancel_missed(const EventKey& next);

  void report(Counters& counters) const;

 private:
  struct Held {
    Envelope* message;  // a local send itself; else a copy, owned here
    bool is_local;
    bool is_cancelled;  // held only to learn whether laziness would have paid
    EventKey cause;
    Position sender;
  };
  using HeldSends = std::map<EventKey, Held>;

  void withdraw(const Envelope& cause, Envelope* message, bool is_local);
  void cancel(Envelope& message, bool is_local);
  Held resolve(HeldSends::iterator held, bool hit);
  void dispose(const Held& held);

  Region& region_;
  Courier& courier_;
  const std::unique_ptr<CancellationPolicy> policy_;
  HeldSends held_;                                    // by the send's key
  std::set<std::pair<EventKey, EventKey>> by_cause_;  // cause, then send
  std::uint64_t antimessages_ = 0;
  std::uint64_t hits_ = 0;
  std::uint64_t misses_ = 0;
};

}  // namespace weft::detail
