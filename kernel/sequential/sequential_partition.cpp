#include "sequential/sequential_partition.hpp"

namespace weft::detail {

Step SequentialPartition::step(const StepLimits& limits) {
  const int events_per_step = std::min(256, limits.events);
  for (int i = 0; i < events_per_step && !region_.output().may_end_run(); ++i) {
    Envelope* next = region_.next();
    if (next == nullptr || next->key.time >= horizon_) break;
    last_executed_ = next->key.time;
    region_.pop();
    region_.execute_and_commit(next, [](const Envelope&) {});
  }

  const EventKey next = region_.next_key();
  region_.output().release(next);
  if (const Time stop = region_.output().stop_time(); stop < horizon_)
    horizon_ = horizon_after(stop);
  region_.check_memory();
  clock_ = next.time;
  return clock_ < horizon_ ? Step::worked : Step::done;
}

void SequentialPartition::report(Counters& counters) const {
  counters.count("events_processed", region_.events_committed() - committed_before_);
}

}  // namespace weft::detail
