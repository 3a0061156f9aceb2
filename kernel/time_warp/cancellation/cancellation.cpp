#include "time_warp/cancellation/cancellation.hpp"

#include "modelling/call_model.hpp"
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
  hand_over(region_.pool(), undone.remote_sends,
            [&](Envelope* sent) { withdraw(*undone.event, sent, false); });
  for (const EventKey& timer : undone.cancelled_timers) {
    if (Envelope* parked = region_.cancelled_timers().revoke(timer)) region_.push(parked);
  }
  for (Envelope* sent : undone.local_sends) withdraw(*undone.event, sent, true);
}

void Cancellation::withdraw(const Envelope& cause, Envelope* message, bool is_local) {
  Held held{message, is_local, false, cause.key, cause.receiver};
  using Action = CancellationPolicy::Action;
  OwnedEnvelope remote(region_.pool(), is_local ? nullptr : message);
  const Action action = message->receiver == cause.receiver
                            ? Action::cancel
                            : policy_->on_undone_send(region_.objects().index_of(held.sender));
  if (action == Action::cancel) return cancel(*message, is_local);
  if (action == Action::cancel_and_compare) {
    if (is_local) held.message = copy_envelope(region_.pool(), *message, message->event());
    held.is_local = false;
    held.is_cancelled = true;
  }
  OwnedEnvelope copy(region_.pool(), held.message != message ? held.message : nullptr);
  if (held.is_cancelled) cancel(*message, is_local);
  held_.emplace(held.message->key, held);
  remote.give_away();
  copy.give_away();
  by_cause_.emplace(held.cause, held.message->key);
}

// A local event that has been processed gets an antimessage like a remote one. So a cascade of
// rollbacks runs through the pending set, one at a time, and never through the stack.
void Cancellation::cancel(Envelope& message, bool is_local) {
  ++antimessages_;
  if (!is_local) {
    const OwnedEnvelope antimessage(region_.pool(), make_antimessage(region_.pool(), message));
    courier_.post(*antimessage.get());
  } else if (message.status == Envelope::Status::pending) {
    region_.kill(message);
  } else {
    region_.push(make_antimessage(region_.pool(), message));
  }
}

void Cancellation::dispose(const Held& held) {
  const OwnedEnvelope owned(region_.pool(), held.is_local ? nullptr : held.message);
  if (!held.is_cancelled) cancel(*held.message, held.is_local);
}

Envelope* Cancellation::find_repeat(Envelope* sent) {
  const auto found = held_.find(sent->key);
  if (found == held_.end()) return nullptr;
  const Envelope& first = *found->second.message;
  OwnedEnvelope owned(region_.pool(), sent);
  bool hit = first.receiver == sent->receiver && first.hash == sent->hash;
  if (hit) call_model("comparing of events", [&] { hit = first.event() == sent->event(); });
  const Held held = resolve(found, hit);
  if (hit && !held.is_cancelled) return held.message;
  dispose(held);
  owned.give_away();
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
  policy_->on_outcome(region_.objects().index_of(resolved.sender), hit);
  by_cause_.erase({resolved.cause, held->first});
  held_.erase(held);
  ++(hit ? hits_ : misses_);
  return resolved;
}

void Cancellation::report(Counters& counters) const {
  counters.count("antimessages", antimessages_);
  counters.count("lazy_hits", hits_);
  counters.count("lazy_misses", misses_);
}

}  // namespace weft::detail
