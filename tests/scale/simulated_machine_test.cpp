#include "bench/scale/simulated_machine.hpp"

#include <gtest/gtest.h>

#include "bench/scale/chandy_misra.hpp"
#include "support/random_model.hpp"
#include "support/script.hpp"

namespace weft::scale {
namespace {

constexpr Costs usual_costs{
    .event = 30, .save = 15, .message = 15, .batch = 30, .latency = 200, .step = 40};
constexpr test::RandomModel hopping{.objects = 160,
                                    .promise = test::RandomModel::Promise::lookahead,
                                    .lookahead = 0.1,
                                    .end_time = 10};

SimulatedRun simulate_hopping(const std::string& engine, std::uint32_t processors,
                              const Costs& costs = usual_costs) {
  detail::Settings settings;
  settings.engine = engine;
  settings.partitions = processors;
  settings.end_time = hopping.end_time;
  detail::Blueprint blueprint(settings.seed);
  Builder builder(blueprint);
  hopping(builder);
  blueprint.seal();
  return simulate(blueprint, settings, {costs});
}

TEST(SimulatedMachine, EveryEngineGivesTheAnswerOfARealSequentialRun) {
  detail::Settings settings;
  settings.end_time = hopping.end_time;
  const test::KernelRun reference = test::run_reference(hopping, settings);
  for (const char* engine : {"time-warp", "null-message", "conditional-event"}) {
    EXPECT_EQ(simulate_hopping(engine, 3).digest, reference.outcome.digest) << engine;
  }
  const SimulatedRun wide = simulate_hopping("time-warp", 40);
  EXPECT_EQ(wide.digest, reference.outcome.digest);
  EXPECT_EQ(wide.statistics["events_committed"], reference.statistic("events_committed"));
  EXPECT_GT(wide.statistics["rollbacks"], 0);
}

TEST(SimulatedMachine, OneProcessorTakesTheTimeOfItsEvents) {
  const SimulatedRun sequential = simulate_hopping("sequential", 1);
  const double work = usual_costs.event * sequential.statistics["events_committed"];
  EXPECT_GT(sequential.elapsed, work);
  EXPECT_LT(sequential.elapsed, 1.02 * work);
  EXPECT_NEAR(sequential.elapsed / simulate_hopping("time-warp", 1).elapsed, 1, 0.05);
}

TEST(SimulatedMachine, RunRepeatsExactlyAndEachCostSlowsIt) {
  const SimulatedRun usual = simulate_hopping("time-warp", 4);
  EXPECT_EQ(simulate_hopping("time-warp", 4).elapsed, usual.elapsed);
  for (double Costs::*cost :
       {&Costs::event, &Costs::save, &Costs::message, &Costs::batch, &Costs::latency}) {
    Costs dearer = usual_costs;
    dearer.*cost *= 30;
    EXPECT_GT(simulate_hopping("time-warp", 4, dearer).elapsed, 1.5 * usual.elapsed);
  }
}

// A lookahead holds under one of a partition's events, and no partition ever has the 256 events
// after which one of a few would notice that.
TEST(SimulatedMachine, ManyPartitionsWithFewEventsStopWaitingForTheSafeBound) {
  const detail::Counters counts = simulate_hopping("time-warp", 80).statistics;
  EXPECT_LT(counts["events_committed"], 80 * 128);
  EXPECT_LT(counts["events_certain"], counts["events_committed"] / 2);
}

// Each event changes a state of 4 KiB, and a lookahead holds two of a partition's events.
TEST(SimulatedMachine, ARingWithLargeStatesWaitsForItsNeighboursAndScales) {
  const auto elapsed = [](std::uint32_t processors) {
    detail::Settings settings;
    settings.partitions = processors;
    settings.end_time = 200;
    detail::Blueprint blueprint(settings.seed);
    Builder builder(blueprint);
    test::Script{256,
                 [](Context& context, test::Notebook& notebook) {
                   notebook.text.resize(4096);
                   context.send(context.self(), 0, test::Note());
                 },
                 [](Context& context, test::Notebook&, const std::string&) {
                   context.send((context.self() + 1) % 256, 1 + context.random().exponential(),
                                test::Note());
                 }}(builder);
    for (ObjectId id = 0; id < 256; ++id) {
      builder.connect(id, (id + 1) % 256, 1);
      builder.connect((id + 1) % 256, id, 1);
    }
    blueprint.seal();
    Costs costs = usual_costs;
    costs.event = 300;
    costs.save = 1000;
    const SimulatedRun run = simulate(blueprint, settings, {costs});
    EXPECT_EQ(run.statistics["rollbacks"], 0);
    return run.elapsed;
  };
  EXPECT_GT(elapsed(1) / elapsed(64), 15);
}

TEST(ChandyMisra, TandemQueuesGainAboutTheirNumber) {
  for (const std::uint32_t queues : {2, 3, 4}) {
    const Turnaround time = measure_turnaround({.tandem_queues = queues, .end_cost = 0});
    EXPECT_GT(time.sequential / time.parallel, 0.9 * queues);
    EXPECT_LT(time.sequential / time.parallel, 1.05 * queues);
  }
}

// The busier of the two queues gets at least half of the jobs, at 3 each.
TEST(ChandyMisra, ForkAndMergeTakeAboutAsLongAsTheirBusierQueue) {
  const Turnaround time = measure_turnaround({.jobs = 400});
  EXPECT_NEAR(time.sequential, 7 * 400, 0.05 * 7 * 400);
  EXPECT_GT(time.parallel, 3 * 200);
  EXPECT_LT(time.parallel, 3 * 250);
}

}  // namespace
}  // namespace weft::scale
