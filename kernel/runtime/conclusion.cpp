#include "runtime/conclusion.hpp"

#include <algorithm>

#include "base/machine.hpp"
#include "modelling/call_object.hpp"

namespace weft::detail {
namespace {

// What the answer needs to know of some regions.
struct FinalState {
  bool drained = true;
  std::uint64_t digest = 0;
  Time final_time = 0;

  static void add(FinalState& total, const FinalState& next) {
    total.drained = total.drained && next.drained;
    total.digest += next.digest;
    total.final_time = std::max(total.final_time, next.final_time);
  }
  void fields(auto& visit) {
    visit("drained", drained);
    visit("digest", digest);
    visit("final_time", final_time);
  }
};

void gather_statistics(const Sites& sites, std::vector<Counters> partitions, ProcessGroup& group,
                       Outcome& outcome) {
  using Note = std::pair<Counters, std::vector<Counters>>;  // the process's, and its partitions'
  Note own;
  own.first.count("ranks", 1);
  if (group.size() > 1) {
    own.first.gauge("peak_memory_bytes", static_cast<double>(peak_resident_bytes()));
  }
  for (std::size_t i = 0; i < partitions.size(); ++i) {
    partitions[i].count("objects", i < sites.size() ? sites[i]->region.objects().lps().size() : 0);
  }
  own.second = std::move(partitions);
  group.meet(std::move(own), [&](const std::vector<Note>& notes) {
    for (const auto& [process, theirs] : notes) {
      outcome.statistics.combine(process);
      outcome.partitions.insert(outcome.partitions.end(), theirs.begin(), theirs.end());
    }
    return true;
  });
  for (const Counters& partition : outcome.partitions) outcome.statistics.combine(partition);
}

// In the order of their ids.
void finalize_objects(const World& world, const Sites& sites, const Outcome& outcome,
                      const RunHooks& hooks) {
  for (ObjectId id = 0; id < world.blueprint.size(); ++id) {
    const Position position = world.placement.position_of(id);
    const auto site =
        world.placement.own_partition_at(position, world.first_partition, sites.size());
    if (!site) continue;
    const SimulationObject& object = *sites[*site]->region.objects()[position].object;
    call_object(world.blueprint, id, outcome.end_time, "finalize",
                [&] { hooks.finalize(id, object, outcome); });
  }
}

}  // namespace

Outcome conclude(const World& world, const Sites& sites, std::vector<Counters> partitions,
                 Time reached, Time stop_time, ProcessGroup& group, const RunHooks& hooks) {
  FinalState state;
  for (const auto& site : sites) {
    const ObjectTable& objects = site->region.objects();
    FinalState::add(
        state, {site->region.pending_count() == 0, objects.digest(), objects.last_event_time()});
  }
  state = group.combine(state, FinalState::add);

  Outcome outcome;
  outcome.stop_reason = state.drained                       ? StopReason::drained
                        : reached < world.settings.end_time ? StopReason::interrupted
                                                            : StopReason::end_time;
  outcome.digest = state.digest;
  outcome.final_time = state.final_time;
  outcome.end_time = state.drained ? state.final_time : reached;
  if (stop_time < (state.drained ? world.settings.end_time : reached)) {
    outcome.stop_reason = StopReason::stopped;
    outcome.end_time = stop_time;
  }
  gather_statistics(sites, std::move(partitions), group, outcome);
  if (hooks.finalize) finalize_objects(world, sites, outcome, hooks);
  return outcome;
}

}  // namespace weft::detail
