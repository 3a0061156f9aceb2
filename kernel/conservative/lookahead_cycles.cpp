#include "conservative/lookahead_cycles.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "core/executor.hpp"
#include "core/object_table.hpp"

namespace weft::detail {
namespace {

// Asks objects whether they have lookahead of their own. It makes and drops them a block at a time.
class LookaheadProbe {
 public:
  LookaheadProbe(const Blueprint& blueprint, const Settings& settings)
      : blueprint_(blueprint),
        blocks_(Placement::block(blueprint.size(), blueprint.size() / 256 + 1)),
        executor_(blueprint, blocks_, pool_, settings.memory_limit_bytes),
        is_asked_(blocks_.partitions()),
        has_lookahead_(blueprint.size()) {}

  bool has_lookahead(ObjectId id) {
    if (const PartitionId block = blocks_.partition_of(id); !is_asked_[block]) ask(block);
    return has_lookahead_[id];
  }

 private:
  // An object that fails is let through, so that the run reports its error as any engine would.
  void ask(PartitionId block) {
    const ObjectTable objects(blueprint_, blocks_, block);
    for (ObjectSlot& slot : objects.slots()) {
      executor_.initialize(slot);
      const bool failed = executor_.has_rare_effects() && executor_.take_output().error;
      executor_.drop_effects();
      has_lookahead_[slot.kernel.id] = failed || slot.object->earliest_output(0) > 0;
    }
    is_asked_[block] = true;
  }

  const Blueprint& blueprint_;
  const Placement blocks_;
  Pool pool_;
  Executor executor_;
  std::vector<bool> is_asked_;
  std::vector<bool> has_lookahead_;
};

// Goes through the objects that one object may reach with no delay.
struct InstantReceivers {
  ObjectId from;
  std::size_t tried = 0;

  std::optional<ObjectId> next(const Blueprint& blueprint) {
    const std::span<const Blueprint::Arc> arcs = blueprint.arcs_from(from);
    const bool any_object = blueprint.open_lookahead() == 0;
    while (tried < (any_object ? blueprint.size() : arcs.size())) {
      const ObjectId to = any_object ? static_cast<ObjectId>(tried) : arcs[tried].to;
      ++tried;
      if (to != from && blueprint.lookahead(from, to) == 0) return to;
    }
    return std::nullopt;
  }
};

// A depth-first search for a cycle of sends with no delay that avoids the `exempt` objects.
std::vector<ObjectId> find_instant_cycle(const Blueprint& blueprint,
                                         const std::function<bool(ObjectId)>& exempt) {
  enum class Mark : std::uint8_t { unseen, on_path, cleared };
  std::vector<Mark> marks(blueprint.size());
  std::vector<InstantReceivers> path;
  const auto enter = [&](ObjectId id) {
    if (marks[id] != Mark::unseen) return;
    marks[id] = exempt(id) ? Mark::cleared : Mark::on_path;
    if (marks[id] == Mark::on_path) path.push_back({id});
  };

  for (ObjectId root = 0; root < blueprint.size(); ++root) {
    enter(root);
    while (!path.empty()) {
      const std::optional<ObjectId> to = path.back().next(blueprint);
      if (!to) {
        marks[path.back().from] = Mark::cleared;
        path.pop_back();
      } else if (marks[*to] != Mark::on_path) {
        enter(*to);
      } else {
        std::vector<ObjectId> cycle;
        for (const InstantReceivers& stop : path) {
          if (stop.from == *to || !cycle.empty()) cycle.push_back(stop.from);
        }
        return cycle;
      }
    }
  }
  return {};
}

std::string describe_cycle(const Blueprint& blueprint, const std::vector<ObjectId>& cycle) {
  constexpr std::size_t most_named = 12;
  std::string text;
  for (std::size_t i = 0; i < std::min(cycle.size(), most_named); ++i) {
    text += blueprint.describe(cycle[i]) + " -> ";
  }
  if (cycle.size() > most_named) text += fmt::format("{} more -> ", cycle.size() - most_named);
  return text + blueprint.describe(cycle.front());
}

}  // namespace

void refuse_cycles_without_lookahead(const Blueprint& blueprint, const Settings& settings) {
  if (settings.engine != Engine::null_message || blueprint.least_lookahead() > 0) return;
  if (find_instant_cycle(blueprint, [](ObjectId) { return false; }).empty()) return;

  LookaheadProbe probe(blueprint, settings);
  const std::vector<ObjectId> cycle =
      find_instant_cycle(blueprint, [&](ObjectId id) { return probe.has_lookahead(id); });
  if (cycle.empty()) return;
  throw InputError(fmt::format(
      "the null-message engine cannot run a cycle with no lookahead: {}. Give one of these sends "
      "a least delay, or set engine to conditional-event, deadlock-recovery, time-warp or "
      "sequential",
      describe_cycle(blueprint, cycle)));
}

}  // namespace weft::detail
