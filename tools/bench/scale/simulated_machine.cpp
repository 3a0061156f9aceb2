#include "bench/scale/simulated_machine.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <string>
#include <utility>

#include "bench/scale/timed_transport.hpp"
#include "partitioning/partitioners.hpp"
#include "runtime/engines.hpp"
#include "transport/ranks/output_relay.hpp"

namespace weft::scale {
namespace {

using namespace detail;

// Prices the work that a partition has reported.
class WorkMeter {
 public:
  explicit WorkMeter(const Costs& costs) : costs_(costs) {}

  // A report adds to what the counters hold, so the partition's totals are the change. That spares
  // building the table at every step.
  double total_of(const Partition& partition) {
    if (events() > 1e15 || saves() > 1e15) tally_ = {};
    const double events_before = events();
    const double saves_before = saves();
    partition.report(tally_);
    return costs_.event * (events() - events_before) + costs_.save * (saves() - saves_before);
  }

 private:
  double events() const {
    return tally_["events_processed"] + tally_["events_coasted"] + tally_["events_undone"];
  }
  double saves() const { return tally_["states_saved"] + tally_["rollbacks"]; }

  const Costs costs_;
  Counters tally_;
};

class MachineRun {
 public:
  MachineRun(const Blueprint& blueprint, const Settings& settings, const Machine& machine);

  SimulatedRun run();

 private:
  struct Processor {
    std::unique_ptr<Partition> partition;
    double free_at = 0;   // the end of its last step
    double steps_at = 0;  // its place on the agenda; `never` while it waits for a batch
    double work = 0;      // as the meter last priced it
    int quiet_steps = 0;  // in a row, with no work, no batch and no new GVT
    bool is_done = false;
  };

  void step(PartitionId id, double now);
  void schedule(PartitionId id, double time);
  void sample_lag(double now);
  SimulatedRun conclude();

  const Machine& machine_;
  ProcessGroup group_;
  const Layout layout_;
  OutputRelay relay_;
  OutputMerger output_;
  MemoryBudget memory_;
  World world_;
  TimedTransport transport_;
  Sites sites_;
  std::vector<Processor> processors_;
  std::set<std::pair<double, PartitionId>> agenda_;
  WorkMeter meter_;
  // The conservative engines act after a number of idle steps, so theirs must all be taken.
  const bool skips_idle_steps_;
  std::uint64_t steps_since_work_ = 0;

  double sampled_at_ = 0;
  double sampled_time_ = 0;
  double lag_integral_ = 0;
};

MachineRun::MachineRun(const Blueprint& blueprint, const Settings& settings, const Machine& machine)
    : machine_(machine),
      layout_(lay_out(blueprint, settings, group_.membership())),
      relay_(group_, {}, false),
      output_(layout_.placement.partitions(), std::bind_front(&OutputRelay::take, &relay_)),
      memory_(SIZE_MAX, layout_.placement.partitions()),
      world_{blueprint, settings, layout_.placement, output_, memory_, 0, /*repeatable=*/true},
      transport_(layout_.placement.partitions(), machine.costs, sites_),
      processors_(layout_.placement.partitions()),
      meter_(machine.costs),
      skips_idle_steps_(settings.engine == "time-warp") {
  const Engine& engine = find_policy(engines(), settings.engine);
  world_.engine_plan = engine.plan(world_, Territory(layout_.placement, group_));
  while (sites_.size() < processors_.size()) {
    sites_.push_back(std::make_unique<Site>(world_, sites_.size(), transport_));
  }
  for (const auto& site : sites_) {
    site->region.initialize([&](const Envelope& envelope) { site->courier.post(envelope); });
    site->courier.flush();
  }
  transport_.deliver_all();
  for (PartitionId id = 0; id < sites_.size(); ++id) {
    Site& site = *sites_[id];
    site.courier.drain();
    site.region.purge();
    site.region.sampler().set_mean_nanoseconds(machine.costs.event);
    processors_[id].partition = engine.make(site.region, site.courier, 0, settings.end_time);
    agenda_.emplace(0, id);
  }
}

SimulatedRun MachineRun::run() {
  const std::uint64_t most_idle_steps = 1'000'000 * processors_.size();
  for (std::uint64_t steps = 1; !agenda_.empty() && steps_since_work_ < most_idle_steps; ++steps) {
    const auto [now, id] = *agenda_.begin();
    step(id, now);
    if (steps % processors_.size() == 0) sample_lag(now);
  }
  if (!std::ranges::all_of(processors_, &Processor::is_done)) {
    throw RunError("the partitions are deadlocked");
  }
  return conclude();
}

void MachineRun::step(PartitionId id, double now) {
  Processor& processor = processors_[id];
  transport_.begin_step(now);
  const EventKey floor = processor.partition->global_floor();
  const Step step = processor.partition->step({.events = machine_.step_events});
  const bool is_quiet = step == Step::waiting && transport_.is_quiet() &&
                        processor.partition->global_floor() == floor;
  processor.quiet_steps = is_quiet ? processor.quiet_steps + 1 : 0;
  processor.is_done = step == Step::done;
  steps_since_work_ = step == Step::waiting ? steps_since_work_ + 1 : 0;

  double work = machine_.costs.step;
  if (step != Step::waiting) {
    const double before = std::exchange(processor.work, meter_.total_of(*processor.partition));
    work += processor.work - before;
  }
  if (machine_.handler_costs != nullptr) work += std::exchange(*machine_.handler_costs, 0);
  processor.free_at = transport_.end_step(work, [this](PartitionId to, double arrival) {
    const Processor& receiver = processors_[to];
    if (!receiver.is_done && arrival < receiver.steps_at) schedule(to, arrival);
  });

  const bool sleeps = skips_idle_steps_ && processor.quiet_steps >= 2;
  schedule(id, processor.is_done ? never : sleeps ? transport_.next_arrival(id) : now);
}

// At `time`, or as soon after it as the processor is free.
void MachineRun::schedule(PartitionId id, double time) {
  Processor& processor = processors_[id];
  agenda_.erase({processor.steps_at, id});
  processor.steps_at = std::max(time, processor.free_at);
  if (time < never) agenda_.emplace(processor.steps_at, id);
}

void MachineRun::sample_lag(double now) {
  const double interval = now - std::exchange(sampled_at_, now);
  Time slowest = never;
  Time floors = 0;
  for (const Processor& processor : processors_) {
    slowest = std::min(slowest, processor.partition->clock());
    floors += processor.partition->global_floor().time;
  }
  const Time lag = slowest - floors / static_cast<double>(processors_.size());
  if (!std::isfinite(lag) || slowest >= world_.settings.end_time) return;
  lag_integral_ += std::max(lag, 0.0) * interval;
  sampled_time_ += interval;
}

SimulatedRun MachineRun::conclude() {
  SimulatedRun result;
  result.gvt_lag = sampled_time_ > 0 ? lag_integral_ / sampled_time_ : 0;
  for (const Processor& processor : processors_) {
    result.elapsed = std::max(result.elapsed, processor.free_at);
    processor.partition->finish();
    Counters counters;
    processor.partition->report(counters);
    result.statistics.combine(counters);
  }
  transport_.deliver_all();
  for (const auto& site : sites_) {
    site->courier.drain();
    site->region.purge();
    site->region.output().release_now(EventKey::start_of(world_.settings.end_time));
    site->courier.report(result.statistics);
    result.statistics.count("events_committed", site->region.events_committed());
    result.most_events = std::max(result.most_events, site->region.events_committed());
    result.digest += site->region.objects().digest();
  }
  return result;
}

}  // namespace

SimulatedRun simulate(const detail::Blueprint& blueprint, const detail::Settings& settings,
                      const Machine& machine) {
  if (blueprint.may_stop()) throw InputError("a model that may call stop() cannot be simulated");
  if (machine.costs.step <= 0) throw InputError("the cost of a step must be above 0");
  return MachineRun(blueprint, settings, machine).run();
}

}  // namespace weft::scale
