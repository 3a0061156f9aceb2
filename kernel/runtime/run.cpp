#include "runtime/run.hpp"

#include <chrono>
#include <cmath>

#include "conservative/lookahead_cycles.hpp"
#include "runtime/engines.hpp"
#include "runtime/partitioners.hpp"
#include "runtime/pool_scheduler.hpp"
#include "runtime/sampling/recording.hpp"
#include "runtime/seeded_scheduler.hpp"
#include "transport/mailboxes.hpp"

namespace weft::detail {
namespace {

// Seconds since it was made.
class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// What one partition keeps from leg to leg.
struct Site {
  Site(const World& world, PartitionId id, Transport& transport)
      : region(world, id), courier(region, transport) {}

  Region region;
  Courier courier;
  Counters counters;
};

// Puts a run together and takes it through its legs. Between legs nothing is in flight or
// speculative: the regions hold exactly the committed state at `reached_`.
class Run {
 public:
  Run(const Blueprint& blueprint, const Settings& settings, const RunHooks& hooks);

  void initialize();
  // Executes the events below `horizon`, or below an earlier time if interrupted.
  void run_leg(Time horizon);
  Outcome conclude();

 private:
  void write(const std::vector<Output>& outputs) const;
  void settle();
  Time nearest_cut(Time horizon) const;
  void show_progress() const;

  const RunHooks& hooks_;
  const Layout layout_;
  OutputMerger output_;
  MemoryBudget memory_;
  const World world_;
  std::unique_ptr<Scheduler> scheduler_;
  std::optional<Mailboxes> mailboxes_;
  Transport* transport_ = nullptr;
  std::vector<std::unique_ptr<Site>> sites_;
  std::vector<std::unique_ptr<Partition>> partitions_;
  Time reached_ = 0;
};

Run::Run(const Blueprint& blueprint, const Settings& settings, const RunHooks& hooks)
    : hooks_(hooks),
      layout_(lay_out(blueprint, settings)),
      output_(layout_.placement.partitions(),
              [this](const std::vector<Output>& outputs, const EventKey&) { write(outputs); }),
      memory_(settings.memory_limit_bytes, layout_.placement.partitions()),
      world_{blueprint,
             settings,
             layout_.placement,
             output_,
             memory_,
             0,
             hooks.schedule_seed.has_value()} {
  const PartitionId partitions = layout_.placement.partitions();
  std::unique_ptr<SeededScheduler> seeded;
  if (hooks.schedule_seed) {
    seeded = std::make_unique<SeededScheduler>(partitions, *hooks.schedule_seed);
    transport_ = &seeded->transport();
  } else {
    transport_ = &mailboxes_.emplace(partitions);
    scheduler_ = std::make_unique<PoolScheduler>(std::min(settings.threads, partitions));
  }
  std::vector<Region*> regions;
  for (PartitionId id = 0; id < partitions; ++id) {
    regions.push_back(
        &sites_.emplace_back(std::make_unique<Site>(world_, id, *transport_))->region);
  }
  if (seeded && settings.audit) seeded->audit_floors(std::move(regions));
  if (seeded) scheduler_ = std::move(seeded);
}

void Run::write(const std::vector<Output>& outputs) const {
  for (const Output& output : outputs) {
    if (hooks_.line) {
      for (const std::string& line : output.lines) hooks_.line(line);
    }
    if (output.error) throw RunError(*output.error);
  }
}

void Run::initialize() {
  for (const auto& site : sites_) {
    site->region.initialize([&](const Envelope& envelope) { site->courier.post(envelope); });
    site->courier.flush();
  }
  settle();
}

void Run::run_leg(Time horizon) {
  for (const auto& site : sites_) {
    auto partition = make_partition(site->region, site->courier, reached_, horizon);
    if (hooks_.recording) partition = hooks_.recording->watch(std::move(partition), site->region);
    partitions_.push_back(std::move(partition));
  }
  scheduler_->begin(partitions_);
  const std::atomic<bool>* interrupt = hooks_.interrupt;
  while (!scheduler_->run_slice(interrupt)) {
    if (interrupt != nullptr && *interrupt) {
      interrupt = nullptr;
      horizon = nearest_cut(horizon);
      for (const auto& partition : partitions_) partition->stop_at(horizon);
    }
    if (hooks_.progress) show_progress();
  }

  for (std::size_t i = 0; i < sites_.size(); ++i) {
    partitions_[i]->finish();
    partitions_[i]->report(sites_[i]->counters);
  }
  partitions_.clear();
  reached_ = horizon;
  settle();
}

// The earliest time that no partition has passed for good.
Time Run::nearest_cut(Time horizon) const {
  Time settled = reached_;
  for (const auto& partition : partitions_) settled = std::max(settled, partition->settled_time());
  return std::min(horizon, std::nextafter(settled, never));
}

void Run::settle() {
  transport_->deliver_all();
  for (const auto& site : sites_) {
    site->courier.drain();
    site->region.purge();
    site->region.output().release_now(EventKey::start_of(reached_));
  }
  for (const auto& site : sites_) {
    if (world_.settings.audit) site->region.audit_at_rest(reached_);
  }
}

void Run::show_progress() const {
  Progress progress{.time = world_.settings.end_time};
  Counters counters;
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    progress.time = std::min(progress.time, partitions_[i]->clock());
    progress.events_committed += sites_[i]->region.events_committed();
    counters.combine(sites_[i]->counters);
    partitions_[i]->report(counters);
  }
  progress.events_processed = static_cast<std::uint64_t>(counters["events_processed"]);
  if (progress.time < never) hooks_.progress(progress);
}

Outcome Run::conclude() {
  Outcome outcome;
  outcome.partitioner = layout_.partitioner;
  report_edge_cut(world_.blueprint, layout_.placement, outcome.statistics);
  bool drained = true;
  for (const auto& site : sites_) {
    Region& region = site->region;
    drained = drained && region.pending_count() == 0;
    outcome.digest += region.objects().digest();
    outcome.final_time = std::max(outcome.final_time, region.objects().last_event_time());

    site->counters.count("objects", region.objects().slots().size());
    site->counters.count("events_committed", region.events_committed());
    site->counters.gauge("peak_kernel_bytes", static_cast<double>(region.peak_memory()));
    site->courier.report(site->counters);
    outcome.statistics.combine(site->counters);
    outcome.partitions.push_back(site->counters);
  }
  outcome.stop_reason = drained                               ? StopReason::drained
                        : reached_ < world_.settings.end_time ? StopReason::interrupted
                                                              : StopReason::end_time;
  outcome.end_time = drained ? outcome.final_time : reached_;

  if (hooks_.finalize) {
    const Placement& placement = layout_.placement;
    for (ObjectId id = 0; id < world_.blueprint.size(); ++id) {
      const Position position = placement.position_of(id);
      const ObjectTable& objects = sites_[placement.partition_at(position)]->region.objects();
      hooks_.finalize(*objects[position].object, outcome.end_time);
    }
  }
  return outcome;
}

}  // namespace

Outcome run(const Blueprint& blueprint, const Settings& settings, const RunHooks& hooks) {
  const Stopwatch setup;
  refuse_cycles_without_lookahead(blueprint, settings);
  Run run(blueprint, settings, hooks);
  run.initialize();
  const double setup_seconds = setup.seconds();

  const Stopwatch running;
  run.run_leg(settings.end_time);
  const double run_seconds = running.seconds();

  Outcome outcome = run.conclude();
  outcome.statistics.add("setup_seconds", setup_seconds);
  outcome.statistics.add("run_seconds", run_seconds);
  return outcome;
}

}  // namespace weft::detail
