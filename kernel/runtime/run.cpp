#include "runtime/run.hpp"

#include <cmath>
#include <ctime>
#include <optional>

#include <fmt/format.h>

#include "base/stopwatch.hpp"
#include "core/series_times.hpp"
#include "partitioning/partitioners.hpp"
#include "runtime/adapting/adapters.hpp"
#include "runtime/betting/stake.hpp"
#include "runtime/commit_limit.hpp"
#include "runtime/conclusion.hpp"
#include "runtime/copying_note.hpp"
#include "runtime/deployment.hpp"
#include "runtime/host_events.hpp"
#include "runtime/pool_scheduler.hpp"
#include "runtime/sampling/recording.hpp"
#include "runtime/status.hpp"
#include "transport/ranks/distribute_arcs.hpp"

namespace weft::detail {
namespace {

// Takes one process's part of a run from cut to cut.
//
// At a cut nothing is in flight or speculative: the regions hold exactly the committed state at
// `reached_`. Checkpoints, samples, moves of objects and pauses all happen there. The stretch
// between two cuts is a leg. A leg goes in slices of some milliseconds, between which no partition
// steps, the processes meet, and the run may decide to bring the next cut nearer.
class Run final : public PausedRun {
 public:
  Run(Blueprint& blueprint, const Settings& settings, const RunHooks& hooks);
  Run(const Run&) = delete;

  void start(const Stopwatch& setup);

  Time time() const override { return reached_; }
  bool is_over() const override { return interrupted_ || reached_ >= end_time(); }
  void advance_to(Time time) override;
  void send(ObjectId to, Time time, const Event& event, Priority priority) override {
    host_events_.send(*deployment_, reached_, to, time, event, priority);
    stake_.drop_point();
  }
  Outcome look(const Finalize& finalize) override;
  std::uint64_t digest() override { return digest_of(deployment_->sites(), group_); }
  Outcome finish(const Finalize& finalize) override;

 private:
  std::unique_ptr<Deployment> deploy(Arrangement arrangement);
  void make_move(Move move);
  Bet wanted_bet() const;
  void place_bet();
  void go_back(Time too_short_delay);
  // Goes from cut to cut until `pause`, or to the end of the run if that is `never`.
  void run_legs(Time pause);
  Time next_save();
  Time next_sample(Time pause);
  void save(const Status& at_rest);
  Outcome conclude(const Finalize& finalize);
  // The config's end_time, or the horizon of the model's stop if that is nearer.
  Time end_time() const { return std::min(settings_.end_time, horizon_after(stop_time_)); }
  Time leg_horizon(Time horizon);
  // Executes the events below `horizon`, or below an earlier time if interrupted or stopped.
  void run_to(Time horizon);
  // The same, but it may also stop early, as for the move that it returns. After a lost bet it
  // leaves the run at an earlier cut.
  std::optional<Move> run_leg(Time horizon);
  SliceLimits slice_limits() const;
  void pace(const Status& before, const Status& after, double seconds);
  std::optional<Move> consult_adapter(const Status& before, const Status& after, double seconds);
  Time nearest_cut(Time horizon);
  void settle();
  Status status_in_leg(bool done);
  Status status_at_rest();
  bool progress_is_due() const { return since_progress_.seconds() > 0.05 || hooks_.schedule_seed; }
  void show_progress(const Status& status);
  double seconds_run() const { return seconds_before_pause_ + running_.seconds(); }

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
  Time shown_until_ = 0;    // after a lost bet: the end of the output and results so far
  Time stop_time_ = never;  // the last time to be run, once a call of stop() has committed
  bool interrupted_ = false;
  bool has_run_a_leg_ = false;
  Time save_at_ = never;
  Time sampled_until_ = hooks_.sampled_until;
  const SeriesTimes series_{settings_.series.every};
  HostEvents host_events_;
  CommitLimit commit_limit_;
  Stake stake_;
  Time lookahead_bet_on_ = 0;
  double slice_seconds_ = 0;
  int barren_slices_ = 0;   // in a row, in which no event committed
  SliceReport unreported_;  // slices that were too short for the adapter to judge alone

  double setup_seconds_ = 0;
  double seconds_before_pause_ = 0;
  Stopwatch running_;  // since the last pause
  Stopwatch since_progress_;
  Progress shown_;  // which never falls, even after a lost bet
  std::clock_t processor_time_ = std::clock();
  double parallel_thread_seconds_ = 0;
  ThreadLog thread_log_;
  std::vector<Counters> counters_;  // by partition of this process
  std::vector<std::any> tunings_;   // likewise
  std::uint64_t deployments_ = 0;
  std::uint64_t rebalancings_ = 0;
  std::uint64_t bets_lost_ = 0;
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
      settings_(widest_settings(settings, blueprint.size(), group_,
                                hooks.schedule_seed || hooks.adapt_seed)),
      engine_(find_policy(engines(), settings.engine)),
      layout_(lay_out(blueprint, settings_, group_.membership())),
      territory_(layout_.placement, group_),
      relay_(group_, {hooks.line, hooks.warning, hooks.row, hooks.logged_event},
             territory_.partitions() == 0),
      adapter_(make_adapter(blueprint, settings_, territory_, hooks)),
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

// The new deployment has no events. Returns the old one.
std::unique_ptr<Deployment> Run::deploy(Arrangement arrangement) {
  std::optional<std::uint64_t> seed = hooks_.schedule_seed;
  if (seed) *seed += deployments_ << 32;
  ++deployments_;
  auto next = std::make_unique<Deployment>(basis_, std::move(arrangement), seed);
  if (deployment_) {
    deployment_->report(counters_);
    for (Region* region : deployment_->regions())
      tunings_[region->local_index()] = region->tuning();
  }
  for (Region* region : next->regions()) region->tuning() = tunings_[region->local_index()];
  pool_.use_threads(next->threads());
  return std::exchange(deployment_, std::move(next));
}

void Run::make_move(Move move) {
  const bool is_alone = move.placement.partitions() == 1;
  const auto old = deploy({std::move(move.placement), move.threads,
                           is_alone ? &find_policy(engines(), "sequential") : &engine_});
  deployment_->take_over(*old, *objects_);
  events_before_ += old->events_committed();
}

Bet Run::wanted_bet() const {
  const bool bets = adapter_ && deployment_->placement().partitions() > 1 &&
                    engine_.name == "time-warp" && may_bet(basis_.blueprint, settings_);
  return bets ? adapter_->bet(*deployment_) : Bet();
}

void Run::place_bet() {
  lookahead_bet_on_ = stake_.cover(wanted_bet(), *deployment_, reached_, counters_);
  deployment_->assume_lookahead(lookahead_bet_on_);
}

// The run has shown its results up to the last cut, and its output beyond that, so it may not stop
// again before it has passed both.
void Run::go_back(Time too_short_delay) {
  ++bets_lost_;
  adapter_->lose_bet(too_short_delay, stake_.seconds());
  shown_until_ = std::max({shown_until_, reached_, relay_.expect_repeats()});
  deploy(deployment_->arrangement());
  reached_ = stake_.forfeit(*deployment_, counters_);
  events_before_ = 0;
  for (const Counters& each : counters_)
    events_before_ += static_cast<std::uint64_t>(each["events_committed"]);
  interrupted_ = false;  // so that an interrupt brings a cut again
  adapter_->begin(*deployment_, 0);
}

// A run that chooses its threads starts on one, unless it has so many objects and events that
// spreading them out later would take long.
void Run::start(const Stopwatch& setup) {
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
  sampled_until_ = std::max(sampled_until_, std::nextafter(reached_, 0));
  setup_seconds_ = setup.seconds();
  thread_log_.note({0, reached_, settings_.is_sequential() ? 1 : deployment_->threads()});
}

void Run::advance_to(Time time) {
  if (time > reached_ && !is_over()) run_legs(time);
}

Outcome Run::look(const Finalize& finalize) {
  Outcome outcome = outcome_at(deployment_->sites(), reached_, reached_, stop_time_, group_);
  finalize_objects(deployment_->world(), deployment_->sites(), outcome, finalize, nullptr);
  return outcome;
}

// Even a run with nothing to do has one leg, from which the engine's statistics come.
Outcome Run::finish(const Finalize& finalize) {
  if (!has_run_a_leg_ || !is_over()) run_legs(never);
  if (hooks_.save) {
    running_ = {};
    save(status_at_rest());
    seconds_before_pause_ = seconds_run();
  }
  return conclude(finalize);
}

void Run::run_legs(Time pause) {
  // An interrupt that came during a pause ends the run at that very cut.
  if (has_run_a_leg_) interrupted_ = status_in_leg(true).interrupted;
  running_ = {};
  save_at_ = std::min(save_at_, next_save());
  for (bool more = !interrupted_; more; more = !is_over() && reached_ < pause) {
    const Time sample_at = next_sample(pause);
    run_to(std::min({pause, end_time(), save_at_, sample_at}));
    has_run_a_leg_ = true;
    if (reached_ == sample_at && sample_at < never) {
      hooks_.sample(*this);
      sampled_until_ = reached_;
    }
    if (reached_ != save_at_ || is_over()) continue;
    // A run that is about to end is saved then.
    const Status status = status_at_rest();
    if (status.earliest < never || pause < never) save(status);
    save_at_ = next_save();
  }
  seconds_before_pause_ = seconds_run();
}

// The first multiple of `checkpoint.every` past the next event, so that no checkpoint is needless.
Time Run::next_save() {
  const Time every = settings_.checkpoint.every;
  if (!hooks_.save || every == never) return never;
  const Time next = status_at_rest().earliest;
  const Time after_next = std::nextafter(next, never);
  const Time periods = std::floor(next / every) + 1;
  return periods == never ? after_next : std::max(periods * every, after_next);
}

// Where nothing else ends a series, its last row is the first after the last event.
Time Run::next_sample(Time pause) {
  if (!hooks_.sample || settings_.series.every == never) return never;
  Time surely_reached = std::min(pause, end_time());
  if (surely_reached == never) {
    const Status status = status_at_rest();
    if (status.earliest == never && sampled_until_ > status.latest) return never;
    surely_reached = status.earliest < never ? status.earliest : reached_;
  }
  if (basis_.blueprint.may_stop() && stop_time_ == never) surely_reached = reached_;
  if (!series_.has_too_many_until(std::max(surely_reached, sampled_until_))) {
    const Time next = series_.first_after(sampled_until_);
    if (next > std::min(pause, end_time()) || !series_.has_too_many_until(next)) return next;
  }
  const std::string reason = fmt::format(
      "a series.every of {} gives over ten million rows, since the run goes on to time {} at "
      "least; choose a longer one, or set an end_time",
      settings_.series.every, surely_reached);
  if (!has_run_a_leg_) throw InputError(reason);
  throw RunError(reason);
}

// A run that has drained has been at rest since its last event.
void Run::save(const Status& at_rest) {
  const bool drained = at_rest.earliest == never;
  const Time time = drained ? std::min(reached_, std::nextafter(at_rest.latest, never)) : reached_;
  hooks_.save(
      {time, events_resumed_ + at_rest.events_committed, deployment_->regions(), stop_time_});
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
      place_bet();
      adapter_->begin(*deployment_, moving.seconds());
      thread_log_.note({seconds_run(), std::max(reached_, shown_until_), deployment_->threads()});
    }
    if (interrupted_ || reached_ == std::min(horizon, end_time())) return;
  }
}

std::optional<Move> Run::run_leg(Time horizon) {
  place_bet();
  // The adapter must see what starting a leg costs, but not what a host or a sample took before it.
  if (adapter_) processor_time_ = std::clock();
  Stopwatch slice;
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
    done_here = done_here || scheduler.run_slice(slice_limits());
    const Status before = std::exchange(status, status_in_leg(done_here));
    const double seconds = seeded != nullptr ? slice_seconds_ : slice.seconds();
    relay_.relay();
    stake_.pass(seconds, static_cast<double>(status.events_committed - before.events_committed) /
                             deployment_->placement().partitions());
    if (deployment_->too_short_delay()) break;

    stop_time_ = std::min(stop_time_, status.stop_time);
    if (end_time() < horizon) {
      horizon = end_time();
      for (const auto& partition : partitions_) partition->stop_at(horizon);
    }
    bool cuts = status.interrupted && !std::exchange(interrupted_, true);
    if (deployment_->placement().partitions() > 1)
      parallel_thread_seconds_ += seconds * deployment_->threads();
    if (adapter_ && !move && !interrupted_) {
      move = consult_adapter(before, status, seconds);
      cuts = move.has_value() || stake_.needs_cut(wanted_bet());
    }
    if (cuts && !status.done) {
      horizon = nearest_cut(horizon);
      for (const auto& partition : partitions_) partition->stop_at(horizon);
    }
    pace(before, status, seconds);
    if (!status.done || horizon < settings_.end_time || hooks_.save) show_progress(status);
    slice = {};
  }

  for (std::size_t i = 0; i < partitions_.size(); ++i) {
    partitions_[i]->finish();
    partitions_[i]->report(counters_[i]);
  }
  partitions_.clear();
  if (const auto delay = deployment_->too_short_delay()) {
    go_back(*delay);
  } else {
    reached_ = horizon;
    settle();
  }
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

// Between close cuts a slice may last microseconds, so the adapter is told of several as one.
std::optional<Move> Run::consult_adapter(const Status& before, const Status& after,
                                         double seconds) {
  const std::clock_t earlier = std::exchange(processor_time_, std::clock());
  unreported_.seconds += seconds;
  unreported_.processor_seconds += static_cast<double>(processor_time_ - earlier) / CLOCKS_PER_SEC;
  unreported_.events_committed += after.events_committed - before.events_committed;
  if (after.done && unreported_.seconds < slice_seconds_) return std::nullopt;

  const Time done = std::clamp(after.committed_time, reached_, settings_.end_time) - started_at_;
  for (const auto& partition : partitions_)
    unreported_.committed_times.push_back(std::max(partition->committed_time(), reached_));
  unreported_.time_done = done;
  if (settings_.end_time < never && done > 0)
    unreported_.share_done = done / (settings_.end_time - started_at_);
  return adapter_->after_slice(*deployment_, std::exchange(unreported_, {}));
}

// The earliest time that is after every committed event.
Time Run::nearest_cut(Time horizon) {
  Time settled = std::max(reached_, shown_until_);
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
  shown_ = {std::max(std::min(status.committed_time, settings_.end_time), shown_.time),
            std::max(status.events_committed, shown_.events_committed), status.events_processed};
  hooks_.progress(shown_);
}

Outcome Run::conclude(const Finalize& finalize) {
  const double seconds = seconds_before_pause_;
  const Sites& sites = deployment_->sites();
  const Time sample_at = interrupted_ ? next_sample(never) : never;
  const bool lacks_samples = sample_at < never && sample_at <= end_time();
  Outcome outcome =
      outcome_at(sites, reached_, settings_.end_time, stop_time_, group_, lacks_samples);
  outcome.digest = digest();
  deployment_->report(counters_);
  gather_statistics(sites, counters_, group_, outcome);
  if (finalize) {
    finalize_objects(deployment_->world(), sites, outcome, finalize,
                     settings_.tables_folder.empty() ? nullptr : &relay_);
  }

  Counters& statistics = outcome.statistics;
  statistics.add("setup_seconds", setup_seconds_);
  statistics.add("run_seconds", seconds);
  outcome.partitioner = rebalancings_ != 0 ? "auto" : layout_.partitioner;
  statistics.count("rebalanced", rebalancings_ != 0 ? 1 : 0);
  statistics.count("rebalancings", rebalancings_);
  statistics.count("bets_lost", bets_lost_);
  statistics.gauge("assumed_lookahead", lookahead_bet_on_);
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

std::unique_ptr<PausedRun> start_run(Blueprint& blueprint, const Settings& settings,
                                     const RunHooks& hooks) {
  const Stopwatch setup;
  auto run = std::make_unique<Run>(blueprint, settings, hooks);
  run->start(setup);
  return run;
}

Outcome run(Blueprint& blueprint, const Settings& settings, const RunHooks& hooks) {
  return start_run(blueprint, settings, hooks)->finish(hooks.finalize);
}

}  // namespace weft::detail
