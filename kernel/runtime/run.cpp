#include "runtime/run.hpp"

#include <cmath>
#include <ctime>
#include <optional>

#include "base/stopwatch.hpp"
#include "partitioning/partitioners.hpp"
#include "runtime/adapting/adapters.hpp"
#include "runtime/commit_limit.hpp"
#include "runtime/conclusion.hpp"
#include "runtime/copying_note.hpp"
#include "runtime/deployment.hpp"
#include "runtime/pool_scheduler.hpp"
#include "runtime/sampling/recording.hpp"
#include "runtime/status.hpp"
#include "transport/ranks/distribute_arcs.hpp"

namespace weft::detail {
namespace {

// Takes one process's part of a run from cut to cut.
//
// At a cut nothing is in flight or speculative: the regions hold exactly the committed state at
// `reached_`. Checkpoints are saved and objects are moved there. The stretch between two cuts is a
// leg. A leg goes in slices of some milliseconds, between which no partition steps, the processes
// meet, and the run may decide to bring the next cut nearer.
class Run {
 public:
  Run(Blueprint& blueprint, const Settings& settings, const RunHooks& hooks);
  Run(const Run&) = delete;

  void start();
  void run_legs();
  Outcome conclude();

 private:
  void deploy(Arrangement arrangement);
  void make_move(Move move);
  Time next_horizon();
  // The config's end_time, or the horizon of the model's stop if that is nearer.
  Time end_time() const { return std::min(settings_.end_time, horizon_after(stop_time_)); }
  Time leg_horizon(Time horizon);
  // Executes the events below `horizon`, or below an earlier time if interrupted or stopped.
  void run_to(Time horizon);
  // The same, but it may also stop early for the move that it returns.
  std::optional<Move> run_leg(Time horizon);
  SliceLimits slice_limits() const;
  void pace(const Status& before, const Status& after, double seconds);
  SliceReport report_slice(const Status& before, const Status& after, double seconds);
  Time nearest_cut(Time horizon);
  void settle();
  Status status_in_leg(bool done);
  Status status_at_rest();
  bool progress_is_due() const { return since_progress_.seconds() > 0.05 || hooks_.schedule_seed; }
  void show_progress(const Status& status);

  const RunHooks& hooks_;
  ProcessGroup alone_;
  ProcessGroup& group_;
  const Settings settings_;
  const Engine& engine_;
  const Layout layout_;
  const Territory territory_;  // of the first layout
  OutputRelay relay_;
  std::optional<ObjectTable> objects_;
  const std::unique_ptr<Adapter> adapter_;  // null if nothing adapts
  const RunBasis basis_;
  PoolScheduler pool_;
  std::unique_ptr<Deployment> deployment_;
  std::vector<std::unique_ptr<Partition>> partitions_;

  Time started_at_ = 0;
  Time reached_ = 0;
  Time stop_time_ = never;  // the last time to be run, once a call of stop() has committed
  bool interrupted_ = false;
  CommitLimit commit_limit_;
  double slice_seconds_ = 0;
  int barren_slices_ = 0;  // in a row, in which no event committed

  Stopwatch running_;
  Stopwatch since_progress_;
  std::clock_t processor_time_ = std::clock();
  double parallel_thread_seconds_ = 0;
  ThreadLog thread_log_;
  std::vector<Counters> counters_;  // by partition of this process
  std::vector<std::any> tunings_;   // likewise
  std::uint64_t deployments_ = 0;
  std::uint64_t rebalancings_ = 0;
  std::uint64_t events_before_ = 0;  // committed under earlier deployments
  std::uint64_t events_resumed_ = 0;
};

// Padding the objects of a large model would cost more in memory than it saves, and there
// neighbours move together.
ObjectTable::Spacing spacing_for(const Blueprint& blueprint, bool may_move) {
  using Spacing = ObjectTable::Spacing;
  return may_move && blueprint.size() <= 32'768 ? Spacing::own_cache_lines : Spacing::packed;
}

Run::Run(Blueprint& blueprint, const Settings& settings, const RunHooks& hooks)
    : hooks_(hooks),
      group_(hooks.group != nullptr ? *hooks.group : alone_),
      settings_(
          widest_settings(settings, blueprint.size(), group_, hooks.schedule_seed.has_value())),
      engine_(find_policy(engines(), settings.engine)),
      layout_(lay_out(blueprint, settings_, group_.membership())),
      territory_(layout_.placement, group_),
      relay_(group_, hooks.line, hooks.warning, territory_.partitions() == 0),
      adapter_(make_adapter(blueprint, settings_, layout_.placement, group_, hooks.schedule_seed)),
      basis_{blueprint, settings_, group_,
             relay_,    objects_,  spacing_for(blueprint, adapter_ != nullptr)},
      pool_(std::clamp(territory_.partitions(), 1U, settings_.threads), group_.size() > 1),
      counters_(territory_.partitions()),
      tunings_(territory_.partitions()) {
  distribute_arcs(blueprint.arcs(), territory_);
  deploy({layout_.placement, settings_.threads, &engine_});
  if (!chooses_threads(settings_, group_)) return;

  // The engine's statistics are part of the result even if the run never leaves one thread.
  const auto unstarted = deployment_->make_partitions(0, 0);
  for (std::size_t i = 0; i < unstarted.size(); ++i) unstarted[i]->report(counters_[i]);
}

void Run::deploy(Arrangement arrangement) {
  std::optional<std::uint64_t> seed = hooks_.schedule_seed;
  if (seed) *seed += deployments_ << 32;
  ++deployments_;
  auto next = std::make_unique<Deployment>(basis_, std::move(arrangement), seed);
  if (deployment_) {
    next->take_over(*deployment_, *objects_);
    deployment_->report(counters_);
    events_before_ += deployment_->events_committed();
    for (Region* region : deployment_->regions())
      tunings_[region->local_index()] = region->tuning();
  }
  for (Region* region : next->regions()) region->tuning() = tunings_[region->local_index()];
  deployment_ = std::move(next);
  pool_.use_threads(deployment_->threads());
}

void Run::make_move(Move move) {
  const bool is_alone = move.placement.partitions() == 1;
  deploy({std::move(move.placement), move.threads,
          is_alone ? &find_policy(engines(), "sequential") : &engine_});
}

// A run that chooses its threads starts on one, unless it has so many objects and events that
// spreading them out later would take long.
void Run::start() {
  constexpr ObjectId many = 100'000;
  const bool chooses = chooses_threads(settings_, group_);
  const bool is_large = basis_.blueprint.size() >= many && settings_.threads > 1;
  if (chooses && !is_large) make_move({1, layout_.placement.merged()});
  if (hooks_.restore) {
    const Cut cut = hooks_.restore(deployment_->regions());
    started_at_ = reached_ = cut.time;
    events_resumed_ = cut.events_committed;
    stop_time_ = cut.stop_time;
  } else {
    deployment_->initialize();
  }
  settle();
  if (chooses && is_large && deployment_->pending_events() < many)
    make_move({1, layout_.placement.merged()});

  if (adapter_) adapter_->begin(*deployment_, 0);
  running_ = {};
  processor_time_ = std::clock();
  thread_log_.note({0, reached_, settings_.is_sequential() ? 1 : deployment_->threads()});
}

void Run::run_legs() {
  if (!hooks_.save) return run_to(settings_.end_time);
  for (bool more = true; more;) {
    run_to(next_horizon());
    const Status status = status_at_rest();
    // A run that has drained has been at rest since its last event.
    const bool drained = status.earliest == never;
    const Time time = drained ? std::min(reached_, std::nextafter(status.latest, never)) : reached_;
    hooks_.save(
        {time, events_resumed_ + status.events_committed, deployment_->regions(), stop_time_});
    more = !drained && !interrupted_ && reached_ < end_time();
  }
}

// The first multiple of `checkpoint.every` past the next event, so that no leg is empty.
Time Run::next_horizon() {
  const Time end_time = settings_.end_time;
  const Time every = settings_.checkpoint.every;
  if (every == never) return end_time;
  const Time next = status_at_rest().earliest;
  const Time after_next = std::nextafter(next, never);
  const Time periods = std::floor(next / every) + 1;
  if (periods == never) return std::min(after_next, end_time);
  return std::min(std::max(periods * every, after_next), end_time);
}

// No event of the leg may lie past a stop that the engine could learn of too late.
Time Run::leg_horizon(Time horizon) {
  horizon = std::min(horizon, end_time());
  if (!deployment_->stops(Stopping::by_short_legs)) return horizon;
  Time next = never;
  for (Region* region : deployment_->regions()) next = std::min(next, region->next_key().time);
  next = group_.combine(next, [](Time& least, Time other) { least = std::min(least, other); });
  return std::min(horizon, horizon_after(basis_.blueprint.first_possible_stop(next)));
}

void Run::run_to(Time horizon) {
  for (;;) {
    std::optional<Move> move = run_leg(leg_horizon(horizon));
    if (move && !interrupted_ && reached_ < end_time() && deployment_->pending_events() != 0) {
      const Stopwatch moving;
      rebalancings_ += move->threads > 1 && move->threads == deployment_->threads() ? 1 : 0;
      make_move(*std::move(move));
      adapter_->begin(*deployment_, moving.seconds());
      thread_log_.note({running_.seconds(), reached_, deployment_->threads()});
      processor_time_ = std::clock();
    }
    if (interrupted_ || reached_ == std::min(horizon, end_time())) return;
  }
}

std::optional<Move> Run::run_leg(Time horizon) {
  partitions_ = deployment_->make_partitions(reached_, horizon);
  for (std::size_t i = 0; hooks_.recording && i < partitions_.size(); ++i) {
    partitions_[i] = hooks_.recording->watch(std::move(partitions_[i]), *deployment_->regions()[i]);
  }
  SeededScheduler* const seeded = deployment_->seeded_scheduler();
  Scheduler& scheduler = seeded != nullptr ? static_cast<Scheduler&>(*seeded) : pool_;
  scheduler.begin(partitions_);
  slice_seconds_ = adapter_ ? adapter_->slice_seconds() : 1e-3;
  commit_limit_.begin(reached_, slice_seconds_);

  std::optional<Move> move;
  bool done_here = partitions_.empty();
  for (Status status = status_in_leg(false); !status.done;) {
    const Stopwatch slice;
    done_here = done_here || scheduler.run_slice(slice_limits());
    const Status before = std::exchange(status, status_in_leg(done_here));
    const double seconds = seeded != nullptr ? slice_seconds_ : slice.seconds();
    relay_.relay();

    stop_time_ = std::min(stop_time_, status.stop_time);
    if (end_time() < horizon) {
      horizon = end_time();
      for (const auto& partition : partitions_) partition->stop_at(horizon);
    }
    bool cuts = status.interrupted && !std::exchange(interrupted_, true);
    if (partitions_.size() > 1) parallel_thread_seconds_ += seconds * deployment_->threads();
    if (adapter_ && !move && !interrupted_) {
      move = adapter_->after_slice(*deployment_, report_slice(before, status, seconds));
      cuts = move.has_value();
    }
    if (cuts && !status.done) {
      horizon = nearest_cut(horizon);
      for (const auto& partition : partitions_) partition->stop_at(horizon);
    }
    pace(before, status, seconds);
    if (!status.done || hooks_.save || deployment_->stops(Stopping::by_short_legs))
      show_progress(status);
  }

  for (std::size_t i = 0; i < partitions_.size(); ++i) {
    partitions_[i]->finish();
    partitions_[i]->report(counters_[i]);
  }
  partitions_.clear();
  reached_ = horizon;
  settle();
  return move;
}

SliceLimits Run::slice_limits() const {
  // A rank that has printed far ahead takes the shortest of slices, but others may still need it.
  SliceLimits limits{relay_.is_far_ahead() ? 0 : slice_seconds_,
                     interrupted_ ? nullptr : hooks_.interrupt};
  const bool may_be_cut = hooks_.interrupt != nullptr || adapter_;
  if (may_be_cut && deployment_->placement().partitions() > 1)
    limits.commit_limit = commit_limit_.time();
  return limits;
}

// Sets the length and the commit limit of the next slice. A cut is never much more than three
// slices away. Without an adapter, slices grow to 0.1 s while the commit limit holds nobody up.
void Run::pace(const Status& before, const Status& after, double seconds) {
  const bool was_held = after.committed_time >= commit_limit_.time() && group_.size() > 1;
  slice_seconds_ = adapter_   ? adapter_->slice_seconds()
                   : was_held ? 1e-3
                              : std::min(2 * slice_seconds_, 0.1);

  // A conservative partition may learn nothing until the earliest event has run, so the limit must
  // not keep that event waiting.
  barren_slices_ = after.events_committed == before.events_committed ? barren_slices_ + 1 : 0;
  const bool is_stuck = barren_slices_ >= 3 && after.earliest < never;
  const Time slowest =
      is_stuck ? std::max(after.earliest, after.committed_time) : after.committed_time;
  commit_limit_.advance(slowest, seconds, adapter_ ? std::max(3 * slice_seconds_, 0.015) : 0.3);
}

SliceReport Run::report_slice(const Status& before, const Status& after, double seconds) {
  const std::clock_t earlier = std::exchange(processor_time_, std::clock());
  const Time done = std::clamp(after.committed_time, reached_, settings_.end_time) - started_at_;
  return {seconds, static_cast<double>(processor_time_ - earlier) / CLOCKS_PER_SEC,
          after.events_committed - before.events_committed,
          settings_.end_time < never && done > 0 ? done / (settings_.end_time - started_at_) : 0};
}

// The earliest time that is after every committed event.
Time Run::nearest_cut(Time horizon) {
  Time settled = reached_;
  for (const auto& partition : partitions_) settled = std::max(settled, partition->settled_time());
  settled = group_.combine(settled, [](Time& most, Time next) { most = std::max(most, next); });
  return std::min(horizon, std::nextafter(settled, never));
}

// The relay's meeting also keeps a rank from starting the next leg while another still drains.
void Run::settle() {
  deployment_->settle(reached_);
  relay_.relay();
  if (basis_.blueprint.may_stop()) {
    stop_time_ = group_.combine(std::min(stop_time_, deployment_->stop_time()),
                                [](Time& least, Time other) { least = std::min(least, other); });
  }
  for (Region* region : deployment_->regions()) {
    if (settings_.audit) region->audit_at_rest(reached_);
  }
}

Status Run::status_in_leg(bool done) {
  Status own{done, hooks_.interrupt != nullptr && *hooks_.interrupt};
  if (basis_.blueprint.may_stop()) own.stop_time = deployment_->stop_time();
  own.events_committed = events_before_ + deployment_->events_committed();
  for (const auto& partition : partitions_) {
    own.earliest = std::min(own.earliest, partition->clock());
    own.committed_time =
        std::min(own.committed_time, std::max(partition->committed_time(), reached_));
  }
  // Gathering the statistics takes microseconds, which short slices would feel.
  if (hooks_.progress && (group_.size() > 1 || progress_is_due())) {
    Counters counters;
    for (const Counters& earlier : counters_) counters.combine(earlier);
    for (const auto& partition : partitions_) partition->report(counters);
    own.events_processed = static_cast<std::uint64_t>(counters["events_processed"]);
  }
  return group_.combine(own, Status::add);
}

Status Run::status_at_rest() {
  Status own;
  own.events_committed = events_before_ + deployment_->events_committed();
  for (Region* region : deployment_->regions()) {
    own.earliest = std::min(own.earliest, region->next_key().time);
    own.latest = std::max(own.latest, region->objects().last_event_time());
  }
  return group_.combine(own, Status::add);
}

void Run::show_progress(const Status& status) {
  if (status.events_processed == 0 || status.committed_time == never || !group_.leads() ||
      !progress_is_due())
    return;
  since_progress_ = {};
  hooks_.progress({std::min(status.committed_time, settings_.end_time), status.events_committed,
                   status.events_processed});
}

Outcome Run::conclude() {
  const double seconds = running_.seconds();
  deployment_->report(counters_);
  Outcome outcome = detail::conclude(deployment_->world(), deployment_->sites(), counters_,
                                     reached_, stop_time_, group_, hooks_);
  Counters& statistics = outcome.statistics;
  outcome.partitioner = rebalancings_ != 0 ? "auto" : layout_.partitioner;
  statistics.count("rebalanced", rebalancings_ != 0 ? 1 : 0);
  statistics.count("rebalancings", rebalancings_);
  const bool has_own_cut = rebalancings_ != 0 && deployment_->threads() > 1;
  report_edge_cut(basis_.blueprint, has_own_cut ? deployment_->placement() : layout_.placement,
                  statistics, &group_);
  if (hooks_.restore) {
    statistics.count("events_resumed", events_resumed_);
    statistics.count("events_committed", events_resumed_);
  }

  thread_log_.report(statistics, seconds);
  outcome.threads_over_time = thread_log_.entries();
  if (adapter_) outcome.threads_reason = adapter_->reason();
  for (Region* region : deployment_->regions()) tunings_[region->local_index()] = region->tuning();
  if (!hooks_.schedule_seed)
    outcome.advice =
        copying_note(tunings_, parallel_thread_seconds_, *objects_, deployment_->placement());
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
