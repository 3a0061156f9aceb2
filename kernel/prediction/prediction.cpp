#include "prediction/prediction.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "base/arena.hpp"
#include "core/bet.hpp"
#include "prediction/stretch_planner.hpp"

namespace weft::detail {
namespace {

constexpr double least_lead = 1.1;  // that makes a change worth naming

double recorded_time(const CostRecord& record, const KernelCosts& costs) {
  double time = 0;
  for (const auto& stretch : record.stretches) time += sequential_time(stretch, costs);
  return time;
}

// A run that was cut short is taken to be long.
double whole_run_time(const Analysis& analysis, const KernelCosts& costs) {
  const Extent::Stop stop = analysis.extent.stop;
  double recorded = 0;
  for (const auto& stretch : analysis.record.stretches) {
    recorded += static_cast<double>(stretch.size());
  }
  if (recorded == 0) return 0;
  if (stop == Extent::Stop::event_limit || stop == Extent::Stop::interrupted) return never;
  return recorded_time(analysis.record, costs) * static_cast<double>(analysis.record.events) /
         recorded;
}

bool can_afford_bet(const Analysis& analysis, const Settings& settings, const KernelCosts& costs) {
  std::size_t bytes = analysis.object_events.size() * cache_line;
  for (const auto& [type, sizes] : analysis.states) bytes += sizes.total_bytes;
  return bytes <=
         affordable_bytes(whole_run_time(analysis, costs) * 1e-9, settings.memory_limit_bytes);
}

class Predictor {
 public:
  Predictor(const Blueprint& blueprint, const Settings& settings, const Analysis& analysis,
            const KernelCosts& costs)
      : blueprint_(blueprint),
        analysis_(analysis),
        record_(analysis.record),
        costs_(costs),
        planner_(blueprint, settings,
                 may_bet(blueprint, settings) && can_afford_bet(analysis, settings, costs)),
        share_alone_(is_too_short_for_threads(analysis, costs)
                         ? 0
                         : costs.start_alone / whole_run_time(analysis, costs)) {}

  // For a run that is too short.
  std::optional<Remedy> longer_run(std::uint32_t threads) const {
    const double speedup = replay(plan(threads), record_.kinds);
    if (speedup <= least_lead) return std::nullopt;
    return Remedy{Remedy::Change::run_longer, speedup};
  }

  void predict(Prediction& prediction, const std::optional<Trial>& trial) {
    const Schedules on_two = plan(2);
    prediction.replayed_speedup = replay(on_two, record_.kinds);
    if (trial) correction_ = trial->speedup / replay(on_two, record_.kinds, trial->time);

    double best = 1;
    for (auto& [threads, speedup] : prediction.speedup) {
      // Further threads would have no object.
      const bool is_needed = threads / 2 < blueprint_.size() || threads == prediction.threads;
      const Schedules schedules = threads == 2 ? on_two : is_needed ? plan(threads) : Schedules();
      if (is_needed) best = std::max(best, corrected(replay(schedules, record_.kinds), threads));
      speedup = best;
      if (threads == prediction.threads) prediction.remedy = best_remedy(schedules, threads, best);
    }
  }

 private:
  using Schedules = std::vector<std::optional<Schedule>>;  // by stretch

  Schedules plan(std::uint32_t threads, std::optional<ObjectId> split = {}) const {
    Schedules schedules;
    for (const auto& stretch : record_.stretches) {
      schedules.push_back(planner_.plan(stretch, threads, split));
    }
    return schedules;
  }

  // The speed-up over the stretches that begin by `end`. Where threads would not pay, the run goes
  // back to one.
  double replay(const Schedules& schedules, std::span<const CostRecord::StateKind> kinds,
                Time end = never) const {
    double alone = 0;
    double together = 0;
    for (std::size_t i = 0; i < schedules.size(); ++i) {
      const CostRecord::Stretch& stretch = record_.stretches[i];
      if (i != 0 && stretch.front().sample.time > end) break;
      const double sequential = sequential_time(stretch, costs_);
      const double parallel =
          schedules[i] ? parallel_time(stretch, *schedules[i], kinds, costs_) : never;
      alone += sequential;
      together += parallel * costs_.least_gain < sequential ? parallel : sequential;
    }
    return 1 / (share_alone_ + (1 - share_alone_) * together / alone);
  }

  double corrected(double speedup, std::uint32_t threads) const {
    return std::clamp(correction_ * speedup, 1.0, static_cast<double>(threads));
  }

  std::optional<Remedy> best_remedy(const Schedules& schedules, std::uint32_t threads,
                                    double present) const {
    std::vector<Remedy> remedies;
    add_lookahead_remedy(schedules, remedies);
    add_state_remedies(schedules, remedies);
    add_split_remedy(threads, remedies);
    // Splitting an object is the most work, and comes last. A later remedy must be clearly better.
    std::optional<Remedy> best;
    for (Remedy& remedy : remedies) {
      remedy.speedup = corrected(remedy.speedup, threads);
      if (remedy.speedup > least_lead * (best ? best->speedup : present)) best = remedy;
    }
    return best;
  }

  void add_lookahead_remedy(Schedules schedules, std::vector<Remedy>& remedies) const {
    // If no object sends to another, any lookahead is true.
    const Time least =
        analysis_.delays.count != 0 ? analysis_.delays.least : analysis_.extent.final_time;
    const Time seen = std::min(least, blueprint_.stop_notice());
    if (seen <= blueprint_.least_lookahead()) return;
    for (std::optional<Schedule>& schedule : schedules) {
      if (schedule) schedule->lookahead = std::max(schedule->lookahead, seen);
    }
    remedies.push_back({.change = Remedy::Change::declare_lookahead,
                        .speedup = replay(schedules, record_.kinds),
                        .lookahead = seen});
  }

  void add_state_remedies(const Schedules& schedules, std::vector<Remedy>& remedies) const {
    std::set<std::string> costly;
    for (const CostRecord::StateKind& kind : record_.kinds) {
      if (kind.saving > 2 * costs_.tracked) costly.insert(kind.type->name);
    }
    for (const std::string& type : costly) {
      std::vector<CostRecord::StateKind> kinds = record_.kinds;
      for (CostRecord::StateKind& kind : kinds) {
        if (kind.type->name == type) kind = {kind.type, cache_line, costs_.tracked};
      }
      remedies.push_back({.change = Remedy::Change::cheapen_state,
                          .speedup = replay(schedules, kinds),
                          .state_type = type});
    }
  }

  void add_split_remedy(std::uint32_t threads, std::vector<Remedy>& remedies) const {
    std::map<ObjectId, double> loads;
    for (const auto& stretch : record_.stretches) {
      for (const CostRecord::Entry& event : stretch) {
        loads[event.sample.receiver] += costs_.event + event.sample.nanoseconds;
      }
    }
    const auto busiest =
        std::ranges::max_element(loads, {}, [](const auto& load) { return load.second; });
    const double share = busiest->second / recorded_time(record_, costs_);
    if (share * threads < 0.5) return;
    remedies.push_back({.change = Remedy::Change::split_object,
                        .speedup = replay(plan(threads, busiest->first), record_.kinds),
                        .object = busiest->first,
                        .share = share});
  }

  const Blueprint& blueprint_;
  const Analysis& analysis_;
  const CostRecord& record_;
  const KernelCosts& costs_;
  const StretchPlanner planner_;
  const double share_alone_;  // of the run, before it takes more threads
  double correction_ = 1;
};

}  // namespace

bool is_too_short_for_threads(const Analysis& analysis, const KernelCosts& costs) {
  return whole_run_time(analysis, costs) <= costs.shortest_run;
}

Prediction predict_speedup(const Blueprint& blueprint, const Settings& settings,
                           const Analysis& analysis, const KernelCosts& costs,
                           const std::optional<Trial>& trial) {
  Prediction prediction;
  for (std::uint32_t threads = 2; threads <= Prediction::most_threads; threads *= 2) {
    prediction.speedup[threads] = 1;
  }
  prediction.threads = std::bit_floor(std::clamp(settings.threads, 2U, Prediction::most_threads));
  prediction.is_too_short = is_too_short_for_threads(analysis, costs);
  if (analysis.record.events == 0) return prediction;
  Predictor predictor(blueprint, settings, analysis, costs);
  if (prediction.is_too_short) {
    prediction.remedy = predictor.longer_run(prediction.threads);
  } else {
    predictor.predict(prediction, trial);
  }
  return prediction;
}

}  // namespace weft::detail
