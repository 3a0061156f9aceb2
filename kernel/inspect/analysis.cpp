#include "inspect/analysis.hpp"

#include <algorithm>

#include "modelling/copying_advice.hpp"

namespace weft::detail {
namespace {

class Analyst final : public Observer {
 public:
  Analyst(const Placement& placement, Analysis& analysis, CostMeter& meter)
      : placement_(placement),
        analysis_(analysis),
        objects_(analysis.object_events.size()),
        partition_steps_(placement.partitions()),
        recorder_(analysis.record, meter) {}

  void before(LogicalProcess& /*lp*/, const Envelope* cause) override {
    if (cause != nullptr) recorder_.before();
  }

  void after(LogicalProcess& lp, const Envelope* cause, const Effects& effects) override {
    if (cause != nullptr) {
      const bool is_own = cause->key.sender == cause->receiver;
      recorder_.after(lp, *cause, is_own ? cause->serial : senders_[cause->serial].number);
    }
    const ObjectId id = lp.kernel.id;
    const PartitionId home = placement_.partition_of(id);
    const Finish finish = cause != nullptr ? count_event(*cause, home) : Finish{};
    for (Envelope* sent : effects.sends) {
      // An event to oneself follows this one at this object anyway, and may be cancelled. So it
      // carries the number itself, and takes no entry.
      sent->serial = sent->receiver == id ? finish.number : remember(finish);
      if (sent->receiver == id) continue;
      if (cause == nullptr) continue;
      const Time delay = sent->key.time - cause->key.time;
      analysis_.delays.add(delay);
      if (placement_.partition_of(sent->receiver) != home) analysis_.remote_delays.add(delay);
    }
    if (const State* state = lp.object->weft_state()) {
      Watched& object = objects_[id];
      if (object.calls_until_measured-- == 0) measure(*state, object);
      if (cause != nullptr) object.copied_bytes += object.save_bytes;
    }
  }

  void sum_up_states(std::span<const LogicalProcess> lps) {
    for (const LogicalProcess& lp : lps) {
      const State* state = lp.object->weft_state();
      if (state == nullptr) continue;
      Watched& object = objects_[lp.kernel.id];
      measure(*state, object);
      analysis_.copying[state->weft_type().name].total_bytes += object.copied_bytes;
      Analysis::StateSizes& sizes = analysis_.states[state->weft_type().name];
      const std::uint64_t bytes = object.state_bytes;
      ++sizes.objects;
      sizes.total_bytes += bytes;
      sizes.most_bytes = std::max(sizes.most_bytes, bytes);
    }
  }

 private:
  // The earliest step at which an event can be done.
  struct Finish {
    std::uint64_t unhindered = 0;  // with a processor for each object
    std::uint64_t in_order = 0;    // with one for each partition
    std::uint32_t number = 0;      // the recorder's
  };
  struct Watched {
    std::uint64_t last_step = 0;
    std::uint64_t state_bytes = 0;  // at its largest
    std::uint64_t save_bytes = 0;   // as last measured
    std::uint64_t copied_bytes = 0;
    std::uint64_t calls_until_measured = 0;
  };

  // Measuring may visit every element, so the larger a state is, the less often it is measured.
  void measure(const State& state, Watched& object) {
    const Type& type = state.weft_type();
    const std::uint64_t bytes = type.size + state.weft_heap_bytes();
    object.state_bytes = std::max(object.state_bytes, bytes);
    object.calls_until_measured = bytes / 4096;
    const std::uint64_t save_bytes = type.size + state.weft_save_bytes();
    if (std::exchange(object.save_bytes, save_bytes) >= save_bytes) return;
    Analysis::Copying& copying = analysis_.copying[type.name];
    if (save_bytes <= copying.advised_bytes + copying.advised_bytes / 16) return;
    copying.advised_bytes = save_bytes;
    copying.advice = copying_advice(state);
  }

  Finish count_event(const Envelope& event, PartitionId home) {
    Finish sender;
    if (event.key.sender != event.receiver) {
      sender = senders_[event.serial];
      free_senders_.push_back(event.serial);
      analysis_.traffic.count(event.key.sender, event.receiver);
      if (placement_.partition_of(event.key.sender) != home) ++analysis_.remote_events;
    }
    ++analysis_.object_events[event.receiver];
    ++analysis_.partition_events[home];

    std::uint64_t& at_object = objects_[event.receiver].last_step;
    at_object = std::max(at_object, sender.unhindered) + 1;
    analysis_.critical_path = std::max(analysis_.critical_path, at_object);
    std::uint64_t& at_partition = partition_steps_[home];
    at_partition = std::max(at_partition, sender.in_order) + 1;
    analysis_.steps_in_order = std::max(analysis_.steps_in_order, at_partition);
    return {at_object, at_partition, recorder_.number()};
  }

  std::uint32_t remember(const Finish& finish) {
    if (free_senders_.empty()) {
      senders_.push_back(finish);
      return static_cast<std::uint32_t>(senders_.size() - 1);
    }
    const std::uint32_t index = free_senders_.back();
    free_senders_.pop_back();
    senders_[index] = finish;
    return index;
  }

  const Placement& placement_;
  Analysis& analysis_;
  std::vector<Watched> objects_;
  std::vector<std::uint64_t> partition_steps_;
  std::vector<Finish> senders_;  // of the pending events from other objects, by serial
  std::vector<std::uint32_t> free_senders_;
  CostRecorder recorder_;
};

double median_handler_time(const CostRecord& record) {
  std::vector<float> times;
  for (const CostRecord::Stretch& stretch : record.stretches) {
    for (const CostRecord::Entry& event : stretch) times.push_back(event.sample.nanoseconds);
  }
  if (times.empty()) return 0;
  const auto middle = times.begin() + std::ssize(times) / 2;
  std::nth_element(times.begin(), middle, times.end());
  return *middle;
}

}  // namespace

void Analysis::Delays::add(Time delay) {
  ++count;
  zeros += delay == 0 ? 1 : 0;
  least = std::min(least, delay);
  sum += delay;
}

Analysis analyze_model(const Blueprint& blueprint, const Settings& settings,
                       const Placement& placement, const Reach& reach, CostMeter* meter) {
  Analysis analysis(blueprint.size());
  analysis.partition_events.resize(placement.partitions());
  ClockMeter clock;
  Analyst analyst(placement, analysis, meter != nullptr ? *meter : clock);
  ObservedRun run(blueprint, settings);
  analysis.extent = run.run(analyst, reach);
  analyst.sum_up_states(run.objects().lps());
  analysis.handler_nanoseconds = median_handler_time(analysis.record);
  return analysis;
}

}  // namespace weft::detail
