#include "conservative/early_firing.hpp"

#include <algorithm>
#include <cmath>

#include "modelling/call_object.hpp"
#include "modelling/spare_value.hpp"

namespace weft::detail {

// A run of the monotone objects ahead of the safe bound, on copies of their pending events.
class EarlyFiring::TrialRun {
 public:
  TrialRun(EarlyFiring& firing, Time limit)
      : firing_(firing), region_(firing.region_), limit_(limit) {
    std::vector<const Envelope*> found;
    region_.for_each_pending([&](const Envelope& event) {
      if (event.key.time < limit && firing_.is_monotone(event.receiver) &&
          event.status != Envelope::Status::dead &&
          !region_.cancelled_timers().contains(event.key)) {
        found.push_back(&event);
      }
    });
    if (found.size() > most_events) {
      std::nth_element(found.begin(), found.begin() + most_events, found.end(),
                       [](const Envelope* a, const Envelope* b) { return a->key < b->key; });
      limit_ = found[most_events]->key.time;
      found.resize(most_events);
    }
    for (const Envelope* event : found) schedule(*event);
  }
  TrialRun(const TrialRun&) = delete;
  ~TrialRun() {
    for (const auto& [key, event] : events_) release_envelope(region_.pool(), event);
  }

  // An event that fails ends the trial run, and is reported if it fails again when it is safe.
  void run(OutChannels& outputs, Time horizon) {
    Executor& executor = region_.executor();
    for (std::size_t i = 0; i < most_events && !events_.empty(); ++i) {
      const auto next = events_.begin();
      if (next->first.time >= limit_ || outputs.is_stalled()) return;
      const Envelope& event = *next->second;
      LogicalProcess& lp = region_.objects()[event.receiver];
      Original& original = save(event.receiver);
      executor.execute(lp, event);
      std::vector<EventKey> cancelled(executor.cancellations().begin(),
                                      executor.cancellations().end());
      const bool failed = executor.has_rare_effects() && executor.take_output().error;
      for (const Envelope* sent : executor.sends()) {
        if (firing_.is_monotone(sent->receiver)) {
          schedule(*sent);
        } else if (!failed && !region_.objects().holds(sent->receiver) &&
                   is_new(*sent, original.sends++)) {
          outputs.send(*sent, horizon);
        }
      }
      executor.drop_effects();
      if (failed) return;
      cancelled.push_back(event.key);
      for (const EventKey& key : cancelled) unschedule(key);
    }
  }

  void restore_objects() {
    for (const auto& [position, original] : originals_) {
      LogicalProcess& lp = region_.objects()[position];
      lp.kernel = original.kernel;
      if (State* state = lp.object->weft_state()) {
        copy_state(lp, [&, &saved = original.state] { state->weft_assign(saved.get()); });
      }
    }
  }

 private:
  struct Original {
    KernelState kernel;
    SpareValue state;
    std::size_t sends = 0;  // to other partitions, in this trial run
  };

  void schedule(const Envelope& event) {
    events_.emplace(event.key, copy_envelope(region_.pool(), event, event.event()));
  }

  void unschedule(const EventKey& key) {
    if (const auto node = events_.extract(key)) release_envelope(region_.pool(), node.mapped());
  }

  template <class Copy>
  void copy_state(const LogicalProcess& lp, Copy copy) const {
    call_object(region_.world().blueprint, lp.kernel.id, lp.kernel.now, "copying its state", copy);
  }

  Original& save(Position position) {
    const auto [entry, is_first] = originals_.try_emplace(position);
    Original& original = entry->second;
    if (!is_first) return original;
    const LogicalProcess& lp = region_.objects()[position];
    original.kernel = lp.kernel;
    if (const State* state = lp.object->weft_state()) {
      copy_state(lp, [&] { original.state.copy(*state); });
    }
    return original;
  }

  // Notes an object's send of this index, and says whether no earlier trial run has made it.
  bool is_new(const Envelope& event, std::size_t index) {
    Lead& lead = firing_.leads_[event.key.sender];
    if (index < lead.sends.size()) {
      if (lead.sends[index] != Sent(event)) firing_.refuse(lead.sends[index]);
      return false;
    }
    lead.sends.emplace_back(event);
    lead.earliest_send = std::max(lead.earliest_send, std::nextafter(event.key.time, never));
    firing_.fired_until_ = std::max(firing_.fired_until_, event.key.send_time);
    ++firing_.sends_;
    return true;
  }

  EarlyFiring& firing_;
  Region& region_;
  Time limit_;  // every pending event before this time is in `events_`
  std::map<EventKey, Envelope*> events_;
  std::map<Position, Original> originals_;
};

EarlyFiring::EarlyFiring(Region& region) : region_(region) {
  const World& world = region.world();
  const ObjectTable& table = region.objects();
  const auto mark = [&](const std::vector<ObjectRange>& ranges, bool fires_early) {
    for (const ObjectRange& range : ranges) {
      for (const ObjectId id : range) {
        if (id >= world.blueprint.size()) break;
        const Position position = world.placement.position_of(id);
        if (!table.holds(position)) continue;
        objects_.resize(table.lps().size());
        objects_[table.index_of(position)] = fires_early;
      }
    }
  };
  mark(world.blueprint.monotone(), true);
  if (is_used()) mark(world.blueprint.never_speculated(), false);
}

// A step pays for a look at 64 pending events, so that a partition with very many soon returns to
// its messages.
bool EarlyFiring::fire(Time limit, std::uint64_t batches, OutChannels& outputs, Time horizon) {
  budget_ = std::min<std::int64_t>(budget_ + 64, 4096);
  const Attempt attempt{limit, batches, region_.events_committed()};
  if (budget_ < 0 || attempt == last_) return false;
  last_ = attempt;
  budget_ -= static_cast<std::int64_t>(region_.pending_count());

  const std::uint64_t before = sends_;
  TrialRun trial(*this, limit);
  trial.run(outputs, horizon);
  trial.restore_objects();
  if (outputs.is_stalled()) last_ = {};
  return sends_ != before;
}

bool EarlyFiring::was_sent(const Envelope& event) {
  const auto lead = leads_.find(event.key.sender);
  if (lead == leads_.end()) return false;
  std::deque<Sent>& sends = lead->second.sends;
  if (sends.front() != Sent(event)) refuse(sends.front());
  sends.pop_front();
  if (sends.empty()) leads_.erase(lead);
  return true;
}

void EarlyFiring::check_all_repeated(Time floor) const {
  for (const auto& [id, lead] : leads_) {
    if (lead.sends.front().key.send_time < floor) refuse(lead.sends.front());
  }
}

Time EarlyFiring::earliest_send(ObjectId id) const {
  const auto lead = leads_.find(id);
  return lead == leads_.end() ? -never : lead->second.earliest_send;
}

void EarlyFiring::refuse(const Sent& sent) const {
  const World& world = region_.world();
  throw RunError(fmt::format(
      "{}, at time {}: it is declared monotone, but input that came later changed what it had "
      "sent to {} for time {}; leave it out of Builder::monotone",
      world.blueprint.describe(sent.key.sender), sent.key.send_time,
      world.blueprint.describe(world.placement.object_at(sent.receiver)), sent.key.time));
}

void EarlyFiring::report(Counters& counters) const {
  if (!region_.world().blueprint.monotone().empty()) counters.count("early_sends", sends_);
}

}  // namespace weft::detail
