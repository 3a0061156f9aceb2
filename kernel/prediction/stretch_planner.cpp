#include "prediction/stretch_planner.hpp"

#include <algorithm>
#include <unordered_map>

#include "modelling/call_object.hpp"
#include "partitioning/automatic.hpp"
#include "partitioning/dynamic/planner.hpp"

namespace weft::detail {

StretchPlanner::StretchPlanner(const Blueprint& blueprint, const Settings& settings, bool bets)
    : blueprint_(blueprint), bets_(bets), must_wait_(blueprint.size()) {
  if (!blueprint.placement()) {
    groups_.emplace(blueprint, place_automatically({blueprint, settings, 2, {}}).placement);
  }
  const auto forbid = [&](ObjectId id) {
    if (id < blueprint.size()) must_wait_[id] = true;
  };
  for (const ObjectRange& objects : blueprint.never_speculated()) {
    for (const ObjectId id : objects) forbid(id);
  }
  for (const ObjectId id : settings.time_warp.never_speculated) forbid(id);
}

std::optional<Schedule> StretchPlanner::plan(const CostRecord::Stretch& stretch,
                                             PartitionId processors,
                                             std::optional<ObjectId> split) const {
  Schedule schedule{processors, never, std::vector<Schedule::Slot>(stretch.size())};
  if (groups_) {
    place_by_load(stretch, split, schedule);
  } else if (!place_by_model(stretch, schedule)) {
    return std::nullopt;
  }
  if (split) schedule.lookahead = blueprint_.least_lookahead();
  schedule.lookahead = std::min(schedule.lookahead, blueprint_.stop_notice());

  // The parts of a split object take its events in turn, and each keeps those it sends to itself.
  std::unordered_map<std::uint64_t, std::uint32_t> latest;  // by object and processor
  PartitionId turn = 0;
  for (std::uint32_t i = 0; i < stretch.size(); ++i) {
    const EventSample& event = stretch[i].sample;
    Schedule::Slot& slot = schedule.slots[i];
    const bool has_cause = stretch[i].cause != CostRecord::none;
    if (has_cause) slot.sender = schedule.slots[stretch[i].cause].processor;
    if (event.receiver == split) {
      const bool is_own = event.sender == event.receiver;
      slot.processor = is_own && has_cause ? slot.sender : turn++ % processors;
      if (is_own) slot.sender = slot.processor;
    }
    const std::uint64_t part = std::uint64_t{event.receiver} * processors + slot.processor;
    slot.previous = std::exchange(latest.try_emplace(part, CostRecord::none).first->second, i);
    slot.must_wait = must_wait_[event.receiver];
  }
  return schedule;
}

// Only the objects in the stretch are asked for, so only the arcs that it uses limit the lookahead.
bool StretchPlanner::place_by_model(const CostRecord::Stretch& stretch, Schedule& schedule) const {
  const auto processor_of = [&](ObjectId id) {
    PartitionId processor = 0;
    call_object(blueprint_, id, 0, "placement function",
                [&] { processor = blueprint_.placement()(id, schedule.processors); });
    return processor;
  };
  schedule.lookahead = blueprint_.open_lookahead();
  try {
    for (std::size_t i = 0; i < stretch.size(); ++i) {
      const EventSample& event = stretch[i].sample;
      Schedule::Slot& slot = schedule.slots[i];
      slot.processor = processor_of(event.receiver);
      slot.sender = processor_of(event.sender);
      if (std::max(slot.processor, slot.sender) >= schedule.processors) return false;
      if (slot.processor == slot.sender) continue;
      schedule.lookahead =
          std::min(schedule.lookahead, blueprint_.lookahead(event.sender, event.receiver));
    }
  } catch (const RunError&) {
    return false;
  }
  return true;
}

void StretchPlanner::place_by_load(const CostRecord::Stretch& stretch,
                                   std::optional<ObjectId> split, Schedule& schedule) const {
  std::vector<EventSample> samples;
  for (const CostRecord::Entry& event : stretch) {
    if (event.sample.receiver != split) samples.push_back(event.sample);
  }
  if (samples.empty()) samples.push_back(stretch.front().sample);

  // METIS needs a few samples of each group's links, and takes long to cut a graph into many parts.
  const auto partitions =
      static_cast<PartitionId>(std::min<std::size_t>(schedule.processors, groups_->size()));
  const bool may_use_metis = partitions <= 8 && samples.size() >= 4 * groups_->size();
  const Workload workload(*groups_, std::move(samples), 1, partitions);
  const Assignment assignment =
      partitions == 1
          ? Assignment(groups_->size())
          : plan_placement({*groups_, workload, partitions, nullptr, may_use_metis}).assignment;
  schedule.lookahead = groups_->lookahead_across(assignment);
  if (const auto likely = workload.likely_lookahead(assignment);
      bets_ && likely.lookahead >= likely.least_useful) {
    schedule.lookahead = likely.lookahead;
  }
  for (std::size_t i = 0; i < stretch.size(); ++i) {
    schedule.slots[i].processor = assignment[groups_->of(stretch[i].sample.receiver)];
    schedule.slots[i].sender = assignment[groups_->of(stretch[i].sample.sender)];
  }
}

}  // namespace weft::detail
