#include "conservative/forecast.hpp"

#include <cmath>

#include "conservative/messages.hpp"

namespace weft::detail {

// With no lookahead, an effect has its cause's time and a depth that is greater by one. That holds
// only for a pending event. A channel clock is passed on unchanged, or its depth would rise for
// ever round a cycle with no lookahead.
EventKey Forecast::Cause::earliest_effect(Time lookahead) const {
  if (key.time + lookahead > key.time) return EventKey::start_of(key.time + lookahead);
  if (!is_pending) return key;
  return {.time = key.time, .priority = key.priority, .depth = key.depth + 1, .send_time = -never};
}

EventKey Forecast::earliest_send(std::size_t outlet, const EventKey& next, const EventKey& input) {
  const Cause cause{std::min(next, input), next <= input};
  if (cause.key.time == never) return end_of_time;

  Answer& answer = answers_[outlet];
  if (answer.events_committed != region_.events_committed() || answer.cause != cause ||
      answer.ports_version != ports_.version()) {
    // An object that has failed may be in no state to be asked.
    if (budget_ < 0 || region_.output().has_failure()) {
      return cause.earliest_effect(outlets_[outlet].lookahead);
    }
    answer = {cause, region_.events_committed(), ports_.version(),
              ask_objects(outlets_[outlet], cause)};
  }
  return answer.earliest;
}

// The search stops at the first object that promises no more than its declared lookahead, so a
// model that does not override earliest_output pays for one call.
EventKey Forecast::ask_objects(const ChannelMap::Outlet& outlet, const Cause& cause) {
  const ObjectTable& objects = region_.objects();
  const bool all_send = outlet.sending_objects.empty();
  const std::size_t count = all_send ? objects.lps().size() : outlet.sending_objects.size();

  EventKey earliest = end_of_time;
  for (std::size_t i = 0; i < count; ++i) {
    const EventKey declared =
        cause.earliest_effect(all_send ? outlet.lookahead : outlet.sending_objects[i].lookahead);
    if (declared >= earliest) break;
    const LogicalProcess& lp =
        all_send ? objects.lps()[i] : objects[outlet.sending_objects[i].position];
    Time own = 0;
    try {
      own = ports_.earliest_output(lp, cause.key.time);
    } catch (const RunError& error) {
      hold_failure(lp.kernel.now, error.what());
      return cause.earliest_effect(outlet.lookahead);
    }
    if (early_.is_used()) own = std::max(own, early_.earliest_send(lp.kernel.id));
    earliest = std::min(earliest, own > declared.time ? EventKey::start_of(own) : declared);
    --budget_;
  }
  return earliest;
}

// As a handler's error does, it waits until all earlier lines are written. Its key is just before
// the object's last event, which this partition's floor has certainly passed.
void Forecast::hold_failure(Time now, std::string message) {
  const EventKey key = EventKey::start_of(std::nextafter(now, -never));
  region_.output().hold({key, {}, std::move(message)}, 0);
}

}  // namespace weft::detail
