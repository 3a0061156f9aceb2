#include "inspect/observed_run.hpp"

#include "core/owned_envelope.hpp"

namespace weft::detail {

Effects call_handler(Executor& executor, LogicalProcess& lp, const Envelope* cause) {
  if (cause == nullptr) {
    executor.initialize(lp);
  } else {
    executor.execute(lp, *cause);
  }
  Effects effects;
  effects.sends = executor.sends();
  if (executor.has_rare_effects()) {
    effects.cancellations.assign(executor.cancellations().begin(), executor.cancellations().end());
    effects.output = executor.take_output();
  }
  return effects;
}

ObservedRun::ObservedRun(const Blueprint& blueprint, const Settings& settings)
    : placement_(Placement::block(blueprint.size(), 1)),
      unused_output_(1, {}),
      memory_(settings.memory_limit_bytes, 1),
      world_{blueprint, settings, placement_, unused_output_, memory_},
      region_(world_, 0) {
  region_.executor().keep_rows(true);
}

Extent ObservedRun::run(Observer& observer, const Reach& reach) {
  const auto stopped = [this](Extent::Stop stop) {
    extent_.stop = stop;
    return extent_;
  };
  while (reach.interrupt == nullptr || !*reach.interrupt) {
    if (initialized_ < world_.blueprint.size()) {
      handle(observer, objects()[initialized_++], nullptr);
      continue;
    }
    Envelope* next = region_.next();
    if (extent_.stop_time < std::min(reach.end_time, region_.next_key().time)) {
      return stopped(Extent::Stop::stopped);
    }
    if (next == nullptr) return stopped(Extent::Stop::drained);
    if (next->key.time >= reach.end_time) return stopped(Extent::Stop::end_time);
    if (extent_.events >= reach.events && next->key.time > extent_.final_time) {
      return stopped(Extent::Stop::event_limit);
    }
    region_.pop();
    const OwnedEnvelope cause(region_.pool(), next);
    ++extent_.events;
    extent_.final_time = next->key.time;
    handle(observer, objects()[next->receiver], cause.get());
  }
  return stopped(Extent::Stop::interrupted);
}

void ObservedRun::handle(Observer& observer, LogicalProcess& lp, const Envelope* cause) {
  observer.before(lp, cause);
  const Effects effects = call_handler(region_.executor(), lp, cause);
  for (Envelope* sent : effects.sends) region_.push(sent);
  CancelledTimers& timers = region_.cancelled_timers();
  for (const EventKey& timer : effects.cancellations) {
    if (timers.cancel(timer)) timers.confirm(timer);
  }
  extent_.stop_time = std::min(extent_.stop_time, effects.output.stop_time);
  observer.after(lp, cause, effects);
  for (const TableRow& row : effects.output.rows) table_types_.admit(row);
  if (effects.output.error) throw RunError(*effects.output.error);
  region_.check_memory();
}

}  // namespace weft::detail
