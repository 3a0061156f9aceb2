#include "conservative/lookahead_cycles.hpp"

#include <algorithm>
#include <vector>

#include "conservative/instant_cycle.hpp"
#include "core/executor.hpp"
#include "core/object_table.hpp"
#include "modelling/call_object.hpp"

namespace weft::detail {
namespace {

// Asks objects whether they have lookahead of their own. It makes temporary copies of them for
// that, 256 at a time.
class LookaheadProbe {
 public:
  LookaheadProbe(const Blueprint& blueprint, const Settings& settings, const Territory& territory)
      : blueprint_(blueprint),
        territory_(territory),
        executor_(blueprint, territory.placement(), pool_, settings.memory_limit_bytes),
        is_asked_(territory.objects() / block_size + 1),
        has_lookahead_(territory.objects()) {}

  bool has_lookahead(ObjectId id) {
    const std::uint32_t index = territory_.index_of(id);
    if (!is_asked_[index / block_size]) ask(index / block_size);
    return has_lookahead_[index];
  }

 private:
  static constexpr std::uint32_t block_size = 256;

  // An object whose initialize fails is let through, so that the run reports its error as any
  // engine would.
  void ask(std::uint32_t block) {
    std::uint32_t index = block * block_size;
    const ObjectTable objects(blueprint_, territory_.placement(),
                              territory_.first_position() + index,
                              std::min(block_size, territory_.objects() - index));
    for (LogicalProcess& lp : objects.lps()) {
      executor_.initialize(lp);
      const bool failed = executor_.has_rare_effects() && executor_.take_output().error;
      executor_.drop_effects();
      call_object(blueprint_, lp.kernel.id, 0, "earliest_output",
                  [&] { has_lookahead_[index++] = failed || lp.object->earliest_output(0) > 0; });
    }
    is_asked_[block] = true;
  }

  const Blueprint& blueprint_;
  const Territory& territory_;
  Pool pool_;
  Executor executor_;
  std::vector<bool> is_asked_;
  std::vector<bool> has_lookahead_;
};

std::string describe_cycle(const Blueprint& blueprint, const Cycle& cycle) {
  std::string text;
  for (const ObjectId id : cycle.objects) text += blueprint.describe(id) + " -> ";
  if (const std::size_t more = cycle.length - cycle.objects.size(); more != 0) {
    text += fmt::format("{} more -> ", more);
  }
  return text + blueprint.describe(cycle.objects.front());
}

}  // namespace

void refuse_cycles_without_lookahead(const Blueprint& blueprint, const Settings& settings,
                                     const Territory& territory) {
  if (blueprint.least_lookahead() > 0) return;
  LookaheadProbe probe(blueprint, settings, territory);
  const std::optional<Cycle> cycle = find_instant_cycle(
      blueprint, territory, [&](ObjectId id) { return probe.has_lookahead(id); });
  if (!cycle) return;
  throw InputError(fmt::format(
      "the null-message engine cannot run a cycle with no lookahead: {}. Give one of these sends "
      "a least delay, or set engine to conditional-event, deadlock-recovery, time-warp or "
      "sequential",
      describe_cycle(blueprint, *cycle)));
}

}  // namespace weft::detail
