#include "runtime/conclusion.hpp"

#include <algorithm>

#include "base/machine.hpp"
#include "modelling/call_object.hpp"

namespace weft::detail {
namespace {

// What the answer needs to know of some regions.
struct FinalState {
  bool drained = true;
  Time final_time = 0;

  static void add(FinalState& total, const FinalState& next) {
    total.drained = total.drained && next.drained;
    total.final_time = std::max(total.final_time, next.final_time);
  }
  void fields(auto& visit) {
    visit("drained", drained);
    visit("final_time", final_time);
  }
};

}  // namespace

Outcome outcome_at(const Sites& sites, Time reached, Time end_time, Time stop_time,
                   ProcessGroup& group, bool is_cut_short) {
  FinalState state;
  for (const auto& site : sites) {
    Region& region = site->region;
    FinalState::add(state, {region.pending_count() == 0, region.objects().last_event_time()});
  }
  state = group.combine(state, FinalState::add);
  const bool drained = state.drained && !is_cut_short;

  Outcome outcome;
  outcome.stop_reason = drained              ? StopReason::drained
                        : reached < end_time ? StopReason::interrupted
                                             : StopReason::end_time;
  outcome.final_time = state.final_time;
  outcome.end_time = drained ? state.final_time : reached;
  outcome.horizon = drained && end_time < never ? end_time : outcome.end_time;
  if (stop_time < (drained ? end_time : reached)) {
    outcome.stop_reason = StopReason::stopped;
    outcome.end_time = outcome.horizon = stop_time;
  }
  return outcome;
}

std::uint64_t digest_of(const Sites& sites, ProcessGroup& group) {
  // The process's table has the objects of all its regions, and can name one whose `fields` fails.
  return group.sum(sites.empty() ? 0 : sites[0]->region.world().objects->digest());
}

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

void finalize_objects(const World& world, const Sites& sites, const Outcome& outcome,
                      const Finalize& finalize, OutputRelay* relay) {
  // The ranks relay their rows after every so many ids, so that none holds many.
  constexpr ObjectId ids_per_relay = 1024;
  EventKey key;  // orders the rows: the sender is their object
  RowSink rows;
  if (relay != nullptr) {
    rows = [&](std::string_view table, const RowView& row) {
      std::vector<Output> output(1);
      output[0].key = key;
      output[0].rows.push_back(TableRow::of(table, outcome.end_time, key.sender, row));
      ++key.sequence;
      relay->take(output, key);
    };
  }
  for (ObjectId id = 0; id < world.blueprint.size(); ++id) {
    key = {.sender = id};
    const Position position = world.placement.position_of(id);
    if (const auto site =
            world.placement.own_partition_at(position, world.first_partition, sites.size())) {
      const SimulationObject& object = *sites[*site]->region.objects()[position].object;
      call_object(world.blueprint, id, outcome.end_time, "finalize",
                  [&] { finalize(id, object, outcome, rows); });
    }
    const ObjectId next = id + 1;
    if (relay == nullptr || (next % ids_per_relay != 0 && next != world.blueprint.size())) continue;
    std::vector<Output> none;
    relay->take(none, {.sender = next});
    relay->relay();
  }
}

}  // namespace weft::detail
