#include <gtest/gtest.h>

#include <map>

#include "models/every_engine.hpp"

namespace weft::test::queueing_theory {

using Figures = std::map<std::string, double>;

void expect_within_two_percent(const RunResult& result, const Figures& theory) {
  for (const auto& [key, value] : theory) {
    EXPECT_NEAR(result.number("results.nodes." + key), value, 0.02 * value) << key;
  }
}

// The engines are compared on the start of the run, and the whole of it is compared with theory.
void expect_network(const std::string& name, const Figures& theory) {
  run_on_every_engine([&] { return std::move(bundled_config(name).set("end_time", 150)); },
                      "queueing");
  expect_within_two_percent(run_sequential(bundled_config(name), "queueing"), theory);
}

TEST(QueueingTheory, MM1Agrees) {
  expect_network("networks/mm1", {{"queue.throughput", 1},
                                  {"queue.utilization", 0.5},
                                  {"queue.mean_jobs", 1},
                                  {"queue.mean_response", 1},
                                  {"out.mean_response", 1}});
}

// The response time is exponential with a mean of 1.
TEST(QueueingTheory, MM1HasTheQuantilesOfTheory) {
  const auto config = [] {
    return std::move(bundled_config("networks/mm1").set("model.quantiles", true));
  };
  run_on_every_engine([&] { return std::move(config().set("end_time", 150)); }, "queueing");
  const RunResult result = run_sequential(config(), "queueing");
  for (const std::string node : {"results.nodes.queue", "results.nodes.out"}) {
    EXPECT_NEAR(result.number(node + ".response.p50"), 0.693, 0.02);
    EXPECT_NEAR(result.number(node + ".response.p99"), 4.605, 0.2);
  }
}

TEST(QueueingTheory, MMcAgreesWithErlangC) {
  expect_network("networks/mmc", {{"queue.utilization", 2.0 / 3},
                                  {"queue.mean_jobs", 26.0 / 9},
                                  {"queue.mean_response", 26.0 / 9}});
}

TEST(QueueingTheory, PreemptiveClassesAgree) {
  expect_network("networks/priority", {{"queue.high.throughput", 0.5},
                                       {"queue.high.mean_response", 2.0 / 3},
                                       {"queue.low.mean_response", 4.0 / 3}});
}

TEST(QueueingTheory, ClosedTextbookNetworkAgrees) {
  expect_network("networks/closed", {{"s1.throughput", 9.920},
                                     {"s1.mean_jobs", 0.244},
                                     {"s2.mean_jobs", 2.261},
                                     {"s3.mean_jobs", 2.261},
                                     {"s4.mean_jobs", 1.234}});
}

TEST(QueueingTheory, OpenTextbookNetworkAgrees) {
  expect_network("networks/open", {{"s1.throughput", 20},
                                   {"s2.throughput", 10},
                                   {"s3.throughput", 10},
                                   {"s4.throughput", 4},
                                   {"s1.mean_jobs", 4},
                                   {"s2.mean_jobs", 0.429},
                                   {"s3.mean_jobs", 1.5},
                                   {"s4.mean_jobs", 0.25}});
}

// A processor works for 20 between misses, which take 4. The memory idles with probability
// 1 / sum of 4! / (4 - k)! * 0.2^k. One request in five misses, and four processors share them.
TEST(QueueingTheory, MultiprocessorAgreesWithTheMachineRepairModel) {
  const double busy = 1 - 1 / (1 + 0.8 + 0.48 + 0.192 + 0.0384);
  expect_network("networks/multiprocessor", {{"memory.utilization", busy},
                                             {"cpu1.throughput", busy / 4 * 5 / 4},
                                             {"cpu4.throughput", busy / 4 * 5 / 4}});
}

TEST(QueueingTheory, ExampleObeysTheFlowEquations) {
  expect_network("queueing",
                 {{"cpu.throughput", 10}, {"cpu.utilization", 0.4}, {"disk.utilization", 0.6}});
}

// With infinite servers nothing waits, so the response is the service and Little's law gives the
// mean number busy.
TEST(QueueingTheory, EveryDistributionHasItsMean) {
  const Figures means{{R"("exponential": 2, "plus": 1)", 3},
                      {R"("sequence": [1, 2, 6])", 3},
                      {R"("uniform": [1, 3])", 2},
                      {R"("triangular": [1, 2, 6])", 3},
                      {R"("erlang": [4, 3])", 3},
                      {R"("hyperexponential": [0.25, 1, 3])", 2.5},
                      {R"("gamma": [2.5, 2])", 5},
                      {R"("weibull": [2, 1])", 0.8862},
                      {R"("pareto": [4, 3])", 4},
                      {R"("normal": [1, 1])", 1.2876},
                      {R"("lognormal": [0, 0.5])", 1.1331}};
  for (const auto& [service, mean] : means) {
    SCOPED_TRACE(service);
    const std::string config = R"({"end_time": 40000, "model": {"nodes": [
        {"name": "in", "type": "source", "interarrival": 1, "to": "s"},
        {"name": "out", "type": "sink"},
        {"name": "s", "type": "station", "servers": "infinite", "to": "out", "service": {)" +
                               service + "}}]}}";
    expect_within_two_percent(run_sequential(Simulation::from_json(config), "queueing"),
                              {{"s.mean_response", mean}, {"s.utilization", mean}});
  }
}

}  // namespace weft::test::queueing_theory
