#include "conservative/conservative_partition.hpp"

#include <algorithm>

namespace weft::detail {
namespace {

const ChannelMap& shared_channel_map(const World& world) {
  return *static_cast<const ChannelMap*>(world.engine_plan.get());
}

// Partitions that run ahead of others may fill a sixteenth of the memory limit with events, and as
// much again with output.
std::size_t memory_for_running_ahead(const World& world) { return world.memory.limit() / 16; }

std::uint32_t affordable_capacity(const World& world, std::uint32_t wanted) {
  constexpr std::size_t bytes_per_event = 2 * cache_line;
  const std::size_t channels = std::max<std::size_t>(shared_channel_map(world).channel_count(), 1);
  return static_cast<std::uint32_t>(std::clamp<std::size_t>(
      memory_for_running_ahead(world) / bytes_per_event / channels, 1, wanted));
}

}  // namespace

std::shared_ptr<const void> ConservativePartition::plan(const World& world,
                                                        const Territory& territory) {
  return std::make_shared<ChannelMap>(world.blueprint, territory, ChannelMap::Classes::not_needed);
}

ConservativePartition::ConservativePartition(Region& region, Courier& courier, Time start,
                                             Time horizon, std::uint32_t capacity)
    : region_(region),
      courier_(courier),
      map_(shared_channel_map(region.world())),
      inputs_(courier, map_.sender_count(region.id()), start),
      outputs_(region, courier, affordable_capacity(region.world(), capacity)),
      ports_(region, inputs_),
      early_(region),
      known_(region, map_.outlets(region.id()), ports_, early_),
      conditional_(region, map_.outlets(region.id()), ports_, early_),
      output_per_step_(memory_for_running_ahead(region.world()) / region.world().memory.accounts()),
      horizon_(horizon),
      next_(EventKey::start_of(start)),
      safe_(next_),
      worked_until_(EventKey::start_of(-never)),
      agreed_floor_(worked_until_) {}

Step ConservativePartition::step(const StepLimits& limits) {
  const ActivityScope scope(Activity::gvt, probe_);
  receive();
  outputs_.resume(horizon_);
  const bool clocks_moved = std::exchange(safe_, inputs_.safe()) != inputs_.safe();
  const bool may_execute = !is_paused() && !outruns_output();
  const int executed = may_execute ? execute_safe_events(limits) : 0;
  next_ = region_.next_key();
  if (executed != 0) worked_until_ = own_floor();
  const bool fired = early_.is_used() && may_execute && fire_early(limits);

  ports_.add_budget(executed);
  known_.add_budget(executed);
  conditional_.add_budget(executed);
  post_trailers();
  inputs_.give_credit(next_.time);
  coordinate(executed);
  courier_.flush();
  note_blocked(executed < events_per_step && !is_finished());

  if (is_finished()) {
    region_.output().release_now(own_floor());
    return Step::done;
  }
  region_.output().release(own_floor());
  if (executed != 0) region_.check_memory();
  return executed != 0 || clocks_moved || fired ? Step::worked : Step::waiting;
}

void ConservativePartition::receive() {
  const ActivityScope scope(Activity::messages, probe_);
  bool heard_events = false;
  courier_.receive(
      [&](PartitionId from, Envelope* event) {
        region_.push(event);
        check_arrival(from, *event);
      },
      [&](const Control& control) {
        if (const auto trailer = control.as<BatchTrailer>()) {
          heard_events = true;
          inputs_.take_trailer(control.from(), *trailer);
          on_receive(control.from(), *trailer);
        } else if (const auto credit = control.as<Credit>()) {
          outputs_.take_credit(control.from(), *credit);
        } else {
          hear(control);
        }
      });
  if (heard_events) region_.update_memory();
}

// The executor enforces the declared lookaheads, but only this checks what earliest_output
// promised. An event below the safe bound is always an error, since a later event may have run
// already. With `audit` on, so is an event below the clock of its own channel.
void ConservativePartition::check_arrival(PartitionId from, const Envelope& event) {
  const World& world = region_.world();
  const EventKey& clock = world.settings.audit ? std::max(safe_, inputs_.clock(from)) : safe_;
  if (event.key >= clock) [[likely]] {
    return;
  }
  throw RunError(fmt::format(
      "{}, at time {}, sent an event for time {}, below its channel's clock of {}: does its "
      "earliest_output promise too much?",
      world.blueprint.describe(event.key.sender), event.key.send_time, event.key.time, clock.time));
}

// Whether to pause because too much output waits in the merger for a slower partition. The slowest
// partition never pauses for this reason, so the run always advances.
bool ConservativePartition::outruns_output() const {
  constexpr std::size_t plenty = 4 << 20;
  const World& world = region_.world();
  return world.output.held_bytes() > std::min(plenty, memory_for_running_ahead(world)) &&
         world.output.floor() < worked_until_;
}

template <class Send>
int ConservativePartition::execute_until(const EventKey& limit, int most, Send send) {
  const HeldOutput& output = region_.output();
  int executed = 0;
  for (; executed < most; ++executed) {
    if (outputs_.is_stalled() || output.has_failure() || output.bytes() > output_per_step_) break;
    Envelope* event = region_.next();
    if (event == nullptr || !(event->key.time < limit.time || event->key < limit)) break;
    if (executed == 0) note_blocked(false);
    last_executed_ = event->key.time;
    region_.pop();
    region_.execute_and_commit(event, send);
  }
  events_ += executed;
  return executed;
}

int ConservativePartition::execute_safe_events(const StepLimits& limits) {
  const ActivityScope scope(Activity::events, probe_);
  const EventKey limit =
      std::min(safe_, EventKey::start_of(std::min(horizon_, limits.commit_limit)));
  const int most = std::min(events_per_step, limits.events);
  if (!early_.is_used()) {
    return execute_until(limit, most,
                         [this](const Envelope& event) { outputs_.send(event, horizon_); });
  }
  const int executed = execute_until(limit, most, [this](const Envelope& event) {
    if (!early_.was_sent(event)) outputs_.send(event, horizon_);
  });
  if (!region_.output().has_failure()) {
    early_.check_all_repeated(std::min(region_.next_key(), safe_).time);
  }
  return executed;
}

// Only a partition that waits for a channel's clock fires early, so the work fills idle time.
bool ConservativePartition::fire_early(const StepLimits& limits) {
  const Time limit = std::min(horizon_, limits.commit_limit);
  if (next_ < safe_ || next_.time >= limit || outputs_.is_stalled() ||
      region_.output().has_failure()) {
    return false;
  }
  const ActivityScope scope(Activity::events, probe_);
  if (!early_.fire(limit, inputs_.batches(), outputs_, horizon_)) return false;
  known_.forget();
  conditional_.forget();
  return true;
}

void ConservativePartition::post_trailers() {
  for (const Courier::Outbox* batch : courier_.open_batches()) {
    if (batch->envelopes == 0) continue;
    BatchTrailer trailer{promise_to(batch->to), last_executed_, batch->envelopes,
                         outputs_.capacity()};
    on_send(*batch, trailer);
    courier_.post(batch->to, trailer);
  }
}

EventKey ConservativePartition::promise_to(PartitionId to) {
  return std::min(known_.earliest_send(map_.outlet_to(id(), to), next_, inputs_.safe()),
                  outputs_.earliest_waiting());
}

ConditionalBounds ConservativePartition::conditional_bounds(Audience audience) {
  const EventKey& outer = inputs_.outer_clock();
  ConditionalBounds bounds{std::min(next_, outer), end_of_time};
  const std::span<const ChannelMap::Outlet> outlets = map_.outlets(id());
  for (std::size_t i = 0; i < outlets.size(); ++i) {
    if (audience == Audience::own_class && !outlets[i].stays_in_class) continue;
    bounds.send_bound = std::min(bounds.send_bound, conditional_.earliest_send(i, next_, outer));
  }
  bounds.merge({outputs_.earliest_waiting(), outputs_.earliest_waiting()});
  return bounds;
}

void ConservativePartition::agree_on(const ConditionalBounds& bounds) {
  agreed_floor_ = std::max(agreed_floor_, bounds.floor);
  inputs_.take_bound(bounds.send_bound);
}

void ConservativePartition::note_blocked(bool blocked) {
  if (blocked == blocked_since_.has_value()) return;
  if (blocked) {
    blocked_since_ = WallClock::now();
  } else {
    blocked_ += WallClock::now() - *std::exchange(blocked_since_, std::nullopt);
  }
}

void ConservativePartition::report(Counters& counters) const {
  counters.count("events_processed", events_);
  counters.add("blocked_seconds", std::chrono::duration<double>(blocked_).count());
  outputs_.report(counters);
  early_.report(counters);
}

}  // namespace weft::detail
