#include "runtime/run.hpp"

#include <chrono>
#include <cmath>
#include <optional>

#include "base/machine.hpp"
#include "partitioning/partitioners.hpp"
#include "partitioning/rebalancer.hpp"
#include "runtime/conclusion.hpp"
#include "runtime/engines.hpp"
#include "runtime/pool_scheduler.hpp"
#include "runtime/sampling/recording.hpp"
#include "runtime/seeded_scheduler.hpp"
#include "runtime/site.hpp"
#include "transport/mailboxes.hpp"
#include "transport/ranks/distribute_arcs.hpp"
#include "transport/ranks/output_relay.hpp"
#include "transport/ranks/rank_transport.hpp"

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

// How some processes stand between two slices, or between two legs.
struct Status {
  bool done = true;  // with the leg
  bool interrupted = false;
  Time earliest = never;  // of the events yet to be executed
  Time latest = 0;        // of those executed; known between legs only
  std::uint64_t events_committed = 0;
  std::uint64_t events_processed = 0;

  static void add(Status& total, const Status& next) {
    total.done = total.done && next.done;
    total.interrupted = total.interrupted || next.interrupted;
    total.earliest = std::min(total.earliest, next.earliest);
    total.latest = std::max(total.latest, next.latest);
    total.events_committed += next.events_committed;
    total.events_processed += next.events_processed;
  }
  void fields(auto& visit) {
    visit("done", done);
    visit("interrupted", interrupted);
    visit("earliest", earliest);
    visit("latest", latest);
    visit("events_committed", events_committed);
    visit("events_processed", events_processed);
  }
};

// Puts one process's part of a run together and takes it through its legs. Between legs nothing is
// in flight or speculative: the regions hold exactly the committed state at `reached_`. A leg goes
// in slices, between which no partition steps and the processes meet.
class Run {
 public:
  Run(Blueprint& blueprint, const Settings& settings, const RunHooks& hooks);
  Run(const Run&) = delete;
  ~Run();

  void start();
  void run_legs();
  Outcome conclude();

 private:
  void connect();
  Time next_horizon();
  bool may_rebalance() const;
  // Executes the events below `horizon`, or below an earlier time if interrupted.
  void run_to(Time horizon);
  // The same, but it may also stop early to let the objects be dealt anew, and says so.
  bool run_leg(Time horizon);
  bool run_slice();
  Time nearest_cut(Time horizon);
  void settle();
  Status status_in_leg(bool done);
  Status status_at_rest();
  void show_progress(const Status& status) const;

  const RunHooks& hooks_;
  const Engine& engine_;
  ProcessGroup alone_;
  ProcessGroup& group_;
  Layout layout_;
  const Territory territory_;
  const PartitionId own_partitions_;
  OutputRelay relay_;
  OutputMerger output_;
  MemoryBudget memory_;
  World world_;
  std::unique_ptr<Scheduler> scheduler_;
  std::unique_ptr<Transport> own_transport_;
  Transport* transport_ = nullptr;
  Sites sites_;
  std::vector<Region*> regions_;
  std::vector<std::unique_ptr<Partition>> partitions_;
  std::optional<Rebalancer> rebalancer_;  // while that may yet happen
  bool rebalanced_ = false;
  Time reached_ = 0;
  bool interrupted_ = false;
  std::uint64_t events_resumed_ = 0;
};

Run::Run(Blueprint& blueprint, const Settings& settings, const RunHooks& hooks)
    : hooks_(hooks),
      engine_(find_policy(engines(), settings.engine)),
      group_(hooks.group != nullptr ? *hooks.group : alone_),
      layout_(lay_out(blueprint, settings, group_.membership())),
      territory_(layout_.placement, group_),
      own_partitions_(territory_.partitions()),
      relay_(group_, hooks.line, hooks.warning, own_partitions_ == 0),
      output_(own_partitions_, std::bind_front(&OutputRelay::take, &relay_)),
      memory_(settings.memory_limit_bytes, own_partitions_),
      world_{blueprint,
             settings,
             layout_.placement,
             output_,
             memory_,
             territory_.first_partition(),
             hooks.schedule_seed.has_value()} {
  distribute_arcs(blueprint.arcs(), territory_);
  world_.engine_plan = engine_.plan(world_, territory_);
  std::unique_ptr<SeededScheduler> seeded;
  if (hooks.schedule_seed) {
    seeded = std::make_unique<SeededScheduler>(own_partitions_, *hooks.schedule_seed);
    transport_ = &seeded->transport();
  } else {
    connect();
    const std::uint32_t threads = std::clamp(own_partitions_, 1U, settings.threads);
    const std::uint32_t cores = std::min(threads, usable_cores());
    world_.partitions_per_core = (own_partitions_ + cores - 1) / cores;
    scheduler_ = std::make_unique<PoolScheduler>(threads);
  }
  for (PartitionId i = 0; i < own_partitions_; ++i) {
    sites_.push_back(std::make_unique<Site>(world_, world_.first_partition + i, *transport_));
    regions_.push_back(&sites_.back()->region);
  }
  if (seeded && settings.audit) seeded->audit_floors(regions_);
  if (seeded) scheduler_ = std::move(seeded);
  if (may_rebalance()) rebalancer_.emplace(regions_, layout_.placement);
}

// Once rebalanced, an object may lie in the memory of another region than its own.
Run::~Run() {
  partitions_.clear();
  for (Region* region : regions_) region->objects().destroy_objects();
}

// Only where nobody has chosen the layout, and no thread can take over another's partition.
bool Run::may_rebalance() const {
  const Settings& settings = world_.settings;
  return settings.partitioner == "auto" && layout_.partitioner == "block" &&
         world_.blueprint.arcs().all().empty() && own_partitions_ <= settings.threads &&
         group_.size() == 1 && !world_.repeatable;
}

void Run::connect() {
  const Placement& placement = layout_.placement;
  if (group_.size() == 1) {
    own_transport_ = std::make_unique<Mailboxes>(placement.partitions());
  } else {
    own_transport_ = std::make_unique<RankTransport>(group_, placement.partitions());
    group_.meet();
  }
  transport_ = own_transport_.get();
}

void Run::start() {
  if (hooks_.restore) {
    const Cut cut = hooks_.restore(regions_);
    reached_ = cut.time;
    events_resumed_ = cut.events_committed;
  } else {
    for (const auto& site : sites_) {
      site->region.initialize([&](const Envelope& envelope) { site->courier.post(envelope); });
      site->courier.flush();
    }
  }
  settle();
}

void Run::run_legs() {
  if (!hooks_.save) return run_to(world_.settings.end_time);
  for (bool more = true; more;) {
    run_to(next_horizon());
    const Status status = status_at_rest();
    // A run that has drained has been at rest since its last event.
    const bool drained = status.earliest == never;
    const Time time = drained ? std::min(reached_, std::nextafter(status.latest, never)) : reached_;
    hooks_.save({time, events_resumed_ + status.events_committed, regions_});
    more = !drained && !interrupted_ && reached_ < world_.settings.end_time;
  }
}

// The first multiple of `checkpoint.every` past the next event, so that no leg is empty.
Time Run::next_horizon() {
  const Time end_time = world_.settings.end_time;
  const Time every = world_.settings.checkpoint.every;
  if (every == never) return end_time;
  const Time next = status_at_rest().earliest;
  const Time after_next = std::nextafter(next, never);
  const Time periods = std::floor(next / every) + 1;
  if (periods == never) return std::min(after_next, end_time);
  return std::min(std::max(periods * every, after_next), end_time);
}

void Run::run_to(Time horizon) {
  if (!run_leg(horizon) || interrupted_) return;
  rebalancer_->deal_in_stripes();
  rebalancer_.reset();
  rebalanced_ = true;
  // What was worked out or promised under the old layout no longer holds.
  world_.engine_plan = engine_.plan(world_, territory_);
  output_.lower_floors(EventKey::start_of(reached_));
  run_leg(horizon);
}

bool Run::run_leg(Time horizon) {
  for (const auto& site : sites_) {
    auto partition = engine_.make(site->region, site->courier, reached_, horizon);
    if (hooks_.recording) partition = hooks_.recording->watch(std::move(partition), site->region);
    partitions_.push_back(std::move(partition));
  }
  scheduler_->begin(partitions_);
  bool done_here = partitions_.empty();
  bool rebalances = false;
  for (bool done = false; !done;) {
    const Stopwatch slice;
    done_here = done_here || run_slice();
    const Status status = status_in_leg(done_here);
    relay_.relay();
    done = status.done;
    bool cuts = status.interrupted && !std::exchange(interrupted_, true);
    if (rebalancer_ && !rebalances && rebalancer_->would_pay(slice.seconds()) && !done) {
      cuts = rebalances = true;
    }
    if (cuts && !done) {
      horizon = nearest_cut(horizon);
      for (const auto& partition : partitions_) partition->stop_at(horizon);
    }
    if (!done || hooks_.save) show_progress(status);
  }

  for (std::size_t i = 0; i < sites_.size(); ++i) {
    partitions_[i]->finish();
    partitions_[i]->report(sites_[i]->counters);
  }
  partitions_.clear();
  reached_ = horizon;
  settle();
  return rebalances;
}

// A rank that is far ahead takes the shortest of slices: others may still need a word from it.
bool Run::run_slice() {
  static const std::atomic<bool> at_once = true;
  if (relay_.is_far_ahead()) return scheduler_->run_slice(&at_once);
  return scheduler_->run_slice(interrupted_ ? nullptr : hooks_.interrupt);
}

// The earliest time that no partition has passed for good.
Time Run::nearest_cut(Time horizon) {
  Time settled = reached_;
  for (const auto& partition : partitions_) settled = std::max(settled, partition->settled_time());
  settled = group_.combine(settled, [](Time& most, Time next) { most = std::max(most, next); });
  return std::min(horizon, std::nextafter(settled, never));
}

// The relay's meeting also keeps a rank from starting the next leg while another still drains.
void Run::settle() {
  transport_->deliver_all();
  for (const auto& site : sites_) {
    site->courier.drain();
    site->region.purge();
    site->region.output().release_now(EventKey::start_of(reached_));
  }
  relay_.relay();
  for (Region* region : regions_) {
    if (world_.settings.audit) region->audit_at_rest(reached_);
  }
}

Status Run::status_in_leg(bool done) {
  Status own{done, hooks_.interrupt != nullptr && *hooks_.interrupt};
  Counters counters;
  for (std::size_t i = 0; hooks_.progress && i < sites_.size(); ++i) {
    own.earliest = std::min(own.earliest, partitions_[i]->clock());
    own.events_committed += sites_[i]->region.events_committed();
    counters.combine(sites_[i]->counters);
    partitions_[i]->report(counters);
  }
  own.events_processed = static_cast<std::uint64_t>(counters["events_processed"]);
  return group_.combine(own, Status::add);
}

Status Run::status_at_rest() {
  Status own;
  for (Region* region : regions_) {
    own.earliest = std::min(own.earliest, region->next_key().time);
    own.latest = std::max(own.latest, region->objects().last_event_time());
    own.events_committed += region->events_committed();
  }
  return group_.combine(own, Status::add);
}

void Run::show_progress(const Status& status) const {
  const Time time = std::min(status.earliest, world_.settings.end_time);
  if (!hooks_.progress || !group_.leads() || time == never) return;
  hooks_.progress({time, status.events_committed, status.events_processed});
}

Outcome Run::conclude() {
  Outcome outcome = detail::conclude(world_, sites_, reached_, group_, hooks_);
  outcome.partitioner = rebalanced_ ? "auto" : layout_.partitioner;
  outcome.statistics.count("rebalanced", rebalanced_ ? 1 : 0);
  report_edge_cut(world_.blueprint, layout_.placement, outcome.statistics, &group_);
  if (hooks_.restore) {
    outcome.statistics.count("events_resumed", events_resumed_);
    outcome.statistics.count("events_committed", events_resumed_);
  }
  return outcome;
}

}  // namespace

Outcome run(Blueprint& blueprint, const Settings& settings, const RunHooks& hooks) {
  const Stopwatch setup;
  Run run(blueprint, settings, hooks);
  run.start();
  const double setup_seconds = setup.seconds();

  const Stopwatch running;
  run.run_legs();
  const double run_seconds = running.seconds();

  Outcome outcome = run.conclude();
  outcome.statistics.add("setup_seconds", setup_seconds);
  outcome.statistics.add("run_seconds", run_seconds);
  return outcome;
}

}  // namespace weft::detail
