#include <gtest/gtest.h>

#include <algorithm>

#include <weft/object.hpp>

#include "runtime/site.hpp"
#include "support/paths.hpp"
#include "support/temp_folder.hpp"
#include "time_warp/time_warp_partition.hpp"
#include "transport/delayed_transport.hpp"

namespace weft::test {
namespace gvt_scaling {

struct Hop : EventOf<Hop> {};

class Hopper : public SimulationObject {
 public:
  explicit Hopper(ObjectId objects) : objects_(objects) {}

  void initialize(Context& context) override { context.send(context.self(), 0, Hop{}); }
  void execute(Context& context, const Event& /*event*/) override {
    context.send(context.random().below(objects_), 1, Hop{});
  }

 private:
  ObjectId objects_;
};

struct RoundCost {
  double messages;  // for each partition
  double ticks;
};

// In each tick every partition takes one step, in a seeded order, and a batch takes one tick.
RoundCost cost_of_a_round(const char* algorithm, detail::PartitionId count) {
  detail::Blueprint blueprint(1);
  Builder builder(blueprint);
  builder.add(count, [count](ObjectId) { return Hopper(count); });
  blueprint.seal();
  detail::Settings settings;
  settings.time_warp.gvt = algorithm;
  settings.time_warp.window = 0.5;
  const auto placement = detail::Placement::block(count, count);
  detail::OutputMerger output(count, [](auto&, const auto&) {});
  detail::MemoryBudget memory(SIZE_MAX, count);
  detail::World world{blueprint, settings, placement, output, memory, 0, true};
  detail::ProcessGroup alone;
  world.engine_plan = detail::TimeWarpPartition::plan(world, {placement, alone});
  detail::DelayedTransport transport(count, 1, 1e-3, 0.5);

  detail::Sites sites;
  std::vector<std::unique_ptr<detail::Partition>> partitions;
  std::vector<detail::Partition*> running;
  for (detail::PartitionId id = 0; id < count; ++id) {
    detail::Site& site = *sites.emplace_back(std::make_unique<detail::Site>(world, id, transport));
    site.region.initialize([](const detail::Envelope&) {});
    running.push_back(partitions
                          .emplace_back(std::make_unique<detail::TimeWarpPartition>(
                              site.region, site.courier, 0, 6))
                          .get());
  }
  Random random(1);
  double ticks = 0;
  for (; !running.empty(); ++ticks, transport.tick()) {
    for (std::size_t i = 1; i < running.size(); ++i)
      std::swap(running[i], running[random.below(i + 1)]);
    std::erase_if(running,
                  [](auto* partition) { return partition->step({}) == detail::Step::done; });
  }
  detail::Counters all;
  for (const auto& site : sites) {
    partitions[site->region.id()]->finish();
    detail::Counters own;
    partitions[site->region.id()]->report(own);
    all.combine(own);
  }
  return {all["gvt_messages"] / all["gvt_rounds"] / count, ticks / all["gvt_rounds"]};
}

}  // namespace gvt_scaling

// The logarithms of the three sizes are as 1 : 2 : 3.
TEST(GvtScaling, MatternsRoundGrowsLogarithmicallyAsTheManualSays) {
  const std::string manual = read_file(source_path("docs/mpi.md"));
  std::vector<gvt_scaling::RoundCost> costs;
  for (const detail::PartitionId count : {16U, 256U, 4096U}) {
    const auto mattern = gvt_scaling::cost_of_a_round("mattern", count);
    const auto pgvt = gvt_scaling::cost_of_a_round("pgvt", count);
    const std::string row = fmt::format("| {} | {:.1f} | {:.1f} | {:.1f} | {:.1f} |", count,
                                        mattern.ticks, mattern.messages, pgvt.ticks, pgvt.messages);
    EXPECT_NE(manual.find(row), std::string::npos) << row;
    costs.push_back(mattern);
  }
  EXPECT_LT(costs[1].ticks, 2.4 * costs[0].ticks);
  EXPECT_LT(costs[2].ticks, 3.6 * costs[0].ticks);
  EXPECT_LT(costs[2].messages, 1.5 * costs[0].messages);
}

}  // namespace weft::test
