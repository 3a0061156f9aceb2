#include "time_warp/cancellation/cancellation.hpp"

#include "time_warp/cancellation/policies.hpp"

namespace weft::detail {

Cancellation::Cancellation(Region& region, Courier& courier)
    : region_(region),
      courier_(courier),
      policy_(find_policy(cancellation_policies(), region.world().settings.time_warp.cancellation)
                  .make()) {}

Cancellation::~Cancellation() {
  for (const auto& [key, held] : held_) {
    if (!held.is_local) release_envelope(region_.pool(), held.message);
  }
}

void Cancellation::withdraw(const Undone& undone) {
  for (const EventKey& timer : undone.cancelled_timers) {
    if (Envelope* parked = region_.cancelled_timers().revoke(timer)) region_.push(parked);
  }
  for (Envelope* sent : undone.local_sends) withdraw(*undone.event, sent, true);
  for (Envelope* sent : undone.remote_sends) withdraw(*undone.event, sent, false);
}

void Cancellation::withdraw(const Envelope& cause, Envelope* message, bool is_local) {
  Held held{message, is_local, false, cause.key, cause.receiver};
  if (message->receiver == cause.receiver) return dispose(held);
  const auto action = policy_->on_undone_send(region_.objects().index_of(held.sender));
  if (action == CancellationPolicy::Action::cancel) return dispose(held);
  if (action == CancellationPolicy::Action::cancel_and_compare) {
    if (is_local) held.message = copy_envelope(region_.pool(), *message, message->event());
    held.is_local = false;
    held.is_cancelled = true;
    cancel(*message, is_local);
  }
  held_.emplace(held.message->key, held);
  by_cause_.emplace(held.cause, held.message->key);
}

// A local event that has been processed gets an antimessage like a remote one. So a cascade of
// rollbacks runs through the pending set, one at a time, and never through the stack.
void Cancellation::cancel(Envelope& message, bool is_local) {
  ++antimessages_;
  if (!is_local) {
    Envelope* antimessage = make_antimessage(region_.pool(), message);
    courier_.post(*antimessage);
    release_envelope(region_.pool(), antimessage);
  } else if (message.status == Envelope::Status::pending) {
    region_.kill(message);
  } else {
    region_.push(make_antimessage(region_.pool(), message));
  }
}

void Cancellation::dispose(const Held& held) {
  if (!held.is_cancelled) cancel(*held.message, held.is_local);
  if (!held.is_local) release_envelope(region_.pool(), held.message);
}

Envelope* Cancellation::find_repeat(Envelope* sent) {
  const auto found = held_.find(sent->key);
  if (found == held_.end()) return nullptr;
  const Envelope& first = *found->second.message;
  const bool hit = first.receiver == sent->receiver && first.hash == sent->hash &&
                   first.event() == sent->event();
  const Held held = resolve(found, hit);
  if (hit && !held.is_cancelled) {
    release_envelope(region_.pool(), sent);
    return held.message;
  }
  dispose(held);
  return nullptr;
}

bool Cancellation::cancel_missed(const EventKey& next) {
  const std::uint64_t misses_before = misses_;
  while (!by_cause_.empty() && by_cause_.begin()->first < next) {
    dispose(resolve(held_.find(by_cause_.begin()->second), false));
  }
  return misses_ != misses_before;
}

Cancellation::Held Cancellation::resolve(HeldSends::iterator held, bool hit) {
  const Held resolved = held->second;
  by_cause_.erase({resolved.cause, held->first});
  held_.erase(held);
  ++(hit ? hits_ : misses_);
  policy_->on_outcome(region_.objects().index_of(resolved.sender), hit);
  return resolved;
}

void Cancellation::report(Counters& counters) const {
  counters.count("antimessages", antimessages_);
  counters.count("lazy_hits", hits_);
  counters.count("lazy_misses", misses_);
}

}  // namespace weft::detail
