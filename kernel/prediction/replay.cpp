#include "prediction/replay.hpp"

#include <algorithm>
#include <cmath>

#include "time_warp/state_saving/state_cost.hpp"

namespace weft::detail {
namespace {

// What a message costs at each end. With more neighbours, fewer messages share a batch.
double cost_of_message(const Schedule& schedule, const KernelCosts& costs) {
  const std::size_t processors = schedule.processors;
  std::vector<bool> is_used(processors * processors);
  double messages = 0;
  double channels = 0;
  for (const Schedule::Slot& slot : schedule.slots) {
    if (slot.sender == slot.processor) continue;
    ++messages;
    auto channel = is_used[slot.sender * processors + slot.processor];
    channels += channel ? 0 : 1;
    channel = true;
  }
  if (messages == 0) return 0;
  const double steps =
      static_cast<double>(schedule.slots.size()) / schedule.processors / costs.events_per_step;
  return costs.message + costs.round_trip / 2 * std::min(steps * channels / messages, 1.0);
}

class Replay {
 public:
  Replay(const CostRecord::Stretch& stretch, const Schedule& schedule,
         std::span<const CostRecord::StateKind> kinds, const KernelCosts& costs)
      : stretch_(stretch),
        schedule_(schedule),
        costs_(costs),
        mean_(sequential_time(stretch, costs) / static_cast<double>(stretch.size())),
        message_(cost_of_message(schedule, costs)),
        round_(costs.trips_per_round * costs.round_trip * std::log2(schedule.processors)),
        clocks_(schedule.processors) {
    const Time span = stretch.back().sample.time - stretch.front().sample.time;
    const double each = static_cast<double>(stretch.size()) / schedule.processors;
    is_ample_ = schedule.lookahead > 0 && each * schedule.lookahead >= costs.ample_lookahead * span;
    for (const CostRecord::StateKind& kind : kinds) {
      Saver& saver = savers_.emplace_back(Saver{StateCost(kind.bytes, mean_)});
      // StateCost moves towards a timing by steps.
      for (int i = 0; i < 64; ++i) saver.cost.note_timed_save(costs.snapshot + kind.saving);
    }
  }

  double run() {
    all_done_.push_back(0);
    for (std::size_t i = 0; i < stretch_.size(); ++i) {
      done_.push_back(execute(stretch_[i], schedule_.slots[i]));
      all_done_.push_back(std::max(all_done_.back(), done_.back()));
    }
    return std::max(all_done_.back(), std::ranges::max(clocks_));
  }

 private:
  struct Saver {
    StateCost cost;
    std::uint32_t until_save = 0;
  };

  // Returns the moment at which the event is done.
  double execute(const CostRecord::Entry& event, const Schedule::Slot& slot) {
    double& clock = clocks_[slot.processor];
    double work = costs_.event + event.sample.nanoseconds;
    const double object_free = done_at(slot.previous);
    double ready = std::max(object_free, done_at(event.cause));
    if (slot.sender != slot.processor) {
      const double each_end = message_ + event.copying;
      work += each_end;
      clocks_[slot.sender] += each_end;
      if (event.cause != CostRecord::none) {
        ready = std::max(ready, done_[event.cause] + costs_.trips_per_message * costs_.round_trip);
      }
    }

    Saver* const saver = event.kind != CostRecord::none ? &savers_[event.kind] : nullptr;
    const double certain = certain_at(event.sample.time);
    double slack = costs_.events_of_slack * mean_;
    if (certain <= std::max(clock, ready)) {
      // It needs no history.
    } else if (slot.must_wait || (saver != nullptr && saver->cost.is_too_costly(mean_))) {
      if (saver != nullptr) saver->cost.note_wait(0);
      ready = certain;
    } else if (saver != nullptr && is_ample_ && saver->cost.save_nanoseconds() > mean_ / 2) {
      ready = certain;
      slack = 0;
    } else {
      work += costs_.history + (saver != nullptr ? save(*saver) : 0);
      if (object_free > clock) clock += roll_back(event, saver);
    }

    clock = std::max(clock, ready - slack);
    const double start = std::max(clock, ready);
    clock += work;
    return start + work;
  }

  double done_at(std::uint32_t event) const { return event != CostRecord::none ? done_[event] : 0; }

  // When a processor learns that nothing can arrive before the next event, which is at `time`.
  double certain_at(Time time) {
    while (passed_ < done_.size() && stretch_[passed_].sample.time + schedule_.lookahead <= time) {
      ++passed_;
    }
    return passed_ == 0 ? 0 : all_done_[passed_] + round_;
  }

  static double save(Saver& saver) {
    if (saver.until_save == 0) {
      saver.until_save = saver.cost.period();
      saver.cost.note_save(0, saver.until_save);
    }
    --saver.until_save;
    return saver.cost.save_nanoseconds() / saver.cost.period();
  }

  // The work that is lost when the event has run too early.
  double roll_back(const CostRecord::Entry& event, Saver* saver) const {
    const double lost = costs_.rollback + event.sample.nanoseconds;
    if (saver == nullptr) return lost;
    saver->cost.note_coasting(event.sample.nanoseconds);
    saver->cost.note_rollback();
    return lost + saver->cost.save_nanoseconds() +
           (saver->cost.period() - 1) / 2.0 * event.sample.nanoseconds;
  }

  const CostRecord::Stretch& stretch_;
  const Schedule& schedule_;
  const KernelCosts& costs_;
  const double mean_;  // the cost of an event
  const double message_;
  const double round_;
  bool is_ample_;
  std::vector<Saver> savers_;     // by kind of state
  std::vector<double> clocks_;    // by processor
  std::vector<double> done_;      // by event
  std::vector<double> all_done_;  // when the first n events are
  std::size_t passed_ = 0;        // the events that are a lookahead or more before the next
};

}  // namespace

double sequential_time(const CostRecord::Stretch& stretch, const KernelCosts& costs) {
  double time = 0;
  for (const CostRecord::Entry& event : stretch) time += costs.event + event.sample.nanoseconds;
  return time;
}

double parallel_time(const CostRecord::Stretch& stretch, const Schedule& schedule,
                     std::span<const CostRecord::StateKind> kinds, const KernelCosts& costs) {
  return Replay(stretch, schedule, kinds, costs).run();
}

}  // namespace weft::detail
