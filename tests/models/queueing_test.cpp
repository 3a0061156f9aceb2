#include <gtest/gtest.h>

#include <cmath>
#include <utility>

#include "models/every_engine.hpp"

namespace weft::test::queueing {

// The first node is on line 2, and a sink named "out" comes last.
std::string network(const std::string& nodes, const std::string& parameters = "") {
  return R"({"model": {"log": true, )" + parameters + "\"nodes\": [\n" + nodes +
         R"(, {"name": "out", "type": "sink"}]}})";
}

RunResult run_network(const std::string& nodes, const std::string& parameters = "",
                      const std::string& end_time = "null") {
  const auto config = [&] {
    return std::move(Simulation::from_json(network(nodes, parameters)).set("end_time", end_time));
  };
  return run_on_every_engine(config, "queueing").front();
}

Lines exits(const RunResult& result) {
  Lines lines = result.lines();
  std::erase_if(lines,
                [](const std::string& line) { return line.find(" out ") == std::string::npos; });
  return lines;
}

// Low jobs 1 and 2 are there at the start, and high job 3 arrives at `time`.
Lines exits_under(const std::string& discipline, const std::string& time) {
  return exits(run_network(fmt::format(
      R"({{"name": "in", "type": "source", "times": [{}], "promote": 1, "to": "s"}},
         {{"name": "s", "type": "station", "jobs": 2, "service": 4, "discipline": "{}", "to": "out"}})",
      time, discipline)));
}

// The times at which the source "in" sends its jobs.
Lines arrivals(const std::string& nodes, const std::string& parameters) {
  Lines times;
  for (const std::string& line : Lines(run_network(nodes, parameters, "30").lines())) {
    if (line.find(" in ") != std::string::npos) times.push_back(line.substr(0, line.find(' ')));
  }
  return times;
}

TEST(Queueing, NamedStreamsKeepTheArrivalsWhenTheRoutingOrTheOrderOfNodesChanges) {
  const std::string in = R"({"name": "in", "type": "source", "interarrival": {"exponential": 1}, )";
  const std::string station =
      R"({"name": "s", "type": "station", "service": {"exponential": 0.8}, "to": "out"})";
  const std::string plain = in + R"("to": "s"}, )" + station;
  const std::string changed =
      station + ", " + in + R"("promote": 0.5, "to": {"s": 0.5, "out": 0.5}})";
  const std::string named = R"("named_streams": true, )";
  const Lines times = arrivals(plain, named);
  EXPECT_GT(times.size(), 15U);
  EXPECT_EQ(arrivals(changed, named), times);
  EXPECT_NE(arrivals(changed, ""), arrivals(plain, ""));
}

TEST(Queueing, DisciplineDecidesWhenAHighJobIsServed) {
  EXPECT_EQ(exits_under("fifo", "1"), (Lines{"4 s out 1", "8 s out 2", "12 s out 3"}));
  EXPECT_EQ(exits_under("priority", "1"), (Lines{"4 s out 1", "8 s out 3", "12 s out 2"}));
  EXPECT_EQ(exits_under("preemptive", "1"), (Lines{"5 s out 3", "8 s out 1", "12 s out 2"}));
}

TEST(Queueing, ServiceThatEndsAsAHighJobArrivesIsNotPreempted) {
  EXPECT_EQ(exits_under("preemptive", "4"), (Lines{"4 s out 1", "8 s out 3", "12 s out 2"}));
}

TEST(Queueing, HighJobPreemptsTheLowJobThatArrivedLast) {
  const RunResult result = run_network(R"(
      {"name": "low", "type": "source", "times": [0, 1], "to": "s"},
      {"name": "high", "type": "source", "times": [2], "promote": 1, "to": "s"},
      {"name": "s", "type": "station", "servers": 2, "discipline": "preemptive",
       "service": {"sequence": [10, 10, 3]}, "to": "out"})");
  EXPECT_EQ(exits(result), (Lines{"5 s out 2", "10 s out 1", "14 s out 3"}));
}

TEST(Queueing, DispatcherPrefersTheFirstListedOfStationsThatFallIdleTogether) {
  const RunResult result = run_network(R"(
      {"name": "in", "type": "source", "times": [0, 0, 0, 1], "to": "d"},
      {"name": "d", "type": "dispatcher", "to": ["b", "a"]},
      {"name": "a", "type": "station", "service": 5, "to": "out"},
      {"name": "b", "type": "station", "servers": 2, "service": 5, "to": "out"})");
  EXPECT_EQ(exits(result), (Lines{"5 a out 3", "5 b out 1", "5 b out 2", "10 b out 4"}));
}

TEST(Queueing, AlarmRingsIfNoJobComesInTime) {
  const RunResult result = run_network(R"(
      {"name": "in", "type": "source", "times": [10.5], "to": "clock"},
      {"name": "clock", "type": "alarm", "at": 10, "to": "out"})");
  EXPECT_EQ(result.lines(), (Lines{"10 clock out 2", "10.5 in clock 1"}));
}

TEST(Queueing, WarmupIsLeftOutOfTheStatistics) {
  const RunResult result = run_network(
      R"({"name": "s", "type": "station", "jobs": 3, "servers": 2, "service": 4, "to": "out"})",
      R"("warmup": 6, )");
  EXPECT_EQ(result.number("results.nodes.s.throughput"), 0.5);
  EXPECT_EQ(result.number("results.nodes.s.utilization"), 0.5);
  EXPECT_EQ(result.number("results.nodes.s.mean_jobs"), 1);
  EXPECT_EQ(result.number("results.nodes.s.mean_response"), 8);
}

TEST(Queueing, DecimalTimesTieAsTheyDoOnPaper) {
  const std::string nodes = R"(
      {"name": "low", "type": "source", "times": [0.1], "to": "s"},
      {"name": "high", "type": "source", "times": [0.3, 100.4], "promote": 1, "to": "s"},
      {"name": "s", "type": "station", "discipline": "preemptive",
       "service": {"sequence": [0.2, 100]}, "to": "out"})";
  EXPECT_EQ(exits(run_network(nodes)), (Lines{"0.3 s out 1", "100.3 s out 2", "100.6 s out 4"}));
  const std::string beside_random_times = nodes + R"(, {"name": "bin", "type": "sink"},
      {"name": "noise", "type": "source", "jobs": 50, "interarrival": {"exponential": 1}, "to": "bin"})";
  EXPECT_EQ(exits(run_network(beside_random_times)).front(), "0.3 s out 1");
}

TEST(Queueing, DecimalTicksDoNotDrift) {
  const RunResult result =
      run_network(R"({"name": "in", "type": "source", "interarrival": 0.1, "to": "out"})", "", "1");
  EXPECT_EQ(result.number("results.nodes.out.departures"), 9);
  EXPECT_EQ(result.number("results.nodes.out.mean_response"), 0);
  EXPECT_EQ(result.final_time(), 0.9);
}

TEST(Queueing, RandomTimesRoundedToAResolutionGiveOneAnswer) {
  const std::string config = network(R"(
      {"name": "a", "type": "station", "jobs": 3, "service": {"exponential": 0.3}, "promote": 0.3,
       "to": "b"},
      {"name": "b", "type": "station", "service": {"uniform": [0.14, 0.4]}, "demote": 1,
       "discipline": "preemptive", "to": "a"})");
  const auto results = run_on_every_engine(
      [&] {
        Simulation simulation = Simulation::from_json(config);
        simulation.set("time_resolution", 0.1).set("end_time", 30).on_warning([](auto) {});
        return simulation;
      },
      "queueing");
  ASSERT_GT(results.front().lines().size(), 100U);
  for (const std::string& line : results.front().lines()) {
    EXPECT_EQ(std::stod(line), std::round(10 * std::stod(line)) / 10);
  }
}

TEST(Queueing, StatisticsCoverASetEndTimeThoughTheRunDrains) {
  const std::string nodes =
      R"({"name": "s", "type": "station", "jobs": 1, "service": 4, "to": "out"})";
  EXPECT_EQ(run_network(nodes, "", "100").number("results.nodes.s.utilization"), 0.04);
  EXPECT_EQ(run_network(nodes).number("results.nodes.s.utilization"), 1);
}

TEST(Queueing, ASourceMayMakeAllItsJobsAtOnce) {
  const RunResult result = run_network(R"(
      {"name": "in", "type": "source", "interarrival": 0, "jobs": 100, "to": "s"},
      {"name": "s", "type": "station", "service": 1, "to": "out"})");
  EXPECT_EQ(result.number("results.nodes.out.departures"), 100);
  EXPECT_EQ(exits(result).back(), "100 s out 100");
}

TEST(Queueing, AWarmupThatLeavesNoTimeIsWarnedOf) {
  const auto warnings = [](const std::string& warmup, const std::string& end_time) {
    Lines all;
    Simulation simulation = Simulation::from_json(
        network(R"({"name": "s", "type": "station", "jobs": 2, "service": 4, "to": "out"})"));
    simulation.set("model.warmup", warmup).set("end_time", end_time);
    simulation.on_warning([&](std::string_view text) { all.emplace_back(text.substr(0, 47)); });
    run_sequential(std::move(simulation), "queueing");
    return all;
  };
  EXPECT_EQ(warnings("6", "5"), Lines{"model.warmup is 6, but the run ended at time 5,"});
  EXPECT_EQ(warnings("9", "null"), Lines{"model.warmup is 9, but the run ended at time 8,"});
  EXPECT_EQ(warnings("6", "7"), Lines{});
}

TEST(Queueing, ANameIsOneCellOfTheLog) {
  const RunResult result = run_network(R"(
      {"name": "front desk", "type": "source", "times": [1], "to": "a\n\"b\""},
      {"name": "a\n\"b\"", "type": "station", "service": 1, "to": "café"},
      {"name": "café", "type": "sink"})");
  EXPECT_EQ(result.lines(), (Lines{R"(1 "front desk" "a\n\"b\"" 1)", R"(2 "a\n\"b\"" café 1)"}));
}

TEST(Queueing, NetworkWithEveryFeatureSurvivesRollbacks) {
  const std::string config = network(R"(
      {"name": "in", "type": "source", "interarrival": {"exponential": 1}, "jobs": 300,
       "promote": 0.4, "to": "a"},
      {"name": "a", "type": "station", "servers": 2, "discipline": "preemptive", "jobs": 3,
       "service": {"exponential": 0.6}, "promote": 0.3, "demote": 0.5, "to": {"a": 0.1, "d": 0.9}},
      {"name": "d", "type": "dispatcher", "to": ["b", "c"]},
      {"name": "b", "type": "station", "service": {"uniform": [0.2, 1]}, "to": "r"},
      {"name": "c", "type": "station", "servers": 2, "service": {"erlang": [2, 1]}, "to": "r"},
      {"name": "r", "type": "router", "routing": "by_visit", "to": ["think", "out"]},
      {"name": "think", "type": "station", "servers": "infinite", "service": 2, "to": "a"})");
  const auto results =
      run_on_every_engine([&] { return Simulation::from_json(config); }, "queueing");
  EXPECT_EQ(results.front().number("results.nodes.out.departures"), 303);
  EXPECT_GT(total_rollbacks(results), 0);
}

TEST(Queueing, JobWhoseHomeIsNotListedFailsTheRun) {
  const std::string config = network(R"(
      {"name": "s", "type": "station", "jobs": 1, "service": 1, "routing": "home", "to": ["out"]})");
  EXPECT_THROW(run_sequential(Simulation::from_json(config), "queueing"), RunError);
}

TEST(Queueing, BadNetworksAreRefusedByNameAndLine) {
  const std::string station = R"({"name": "s", "type": "station", "service": 1, )";
  const std::string served = R"({"name": "s", "type": "station", "to": "out", "service": )";
  const std::string source = R"({"name": "in", "type": "source", )";
  const std::string dispatcher = R"({"name": "d", "type": "dispatcher", "to": ["s"]})";
  const std::pair<std::string, std::string> cases[] = {
      {station + R"("to": "dsk"})", R"(node "s" names an unknown node, "dsk")"},
      {station + R"("to": {"s": 0.5, "out": 0.4}})", R"("s" has probabilities that sum to 0.9)"},
      {station + R"("to": []})", R"("s" names no node)"},
      {station + R"("jobs": 1})", R"("s" is missing)"},
      {station + R"("to": "out", "servers": "many"})", R"("s" must be a number or "infinite")"},
      {station + R"("to": "out", "servers": 0})", "servers"},
      {station + R"("to": "out", "high_jobs": 1})", R"("s" is more than its jobs)"},
      {station + R"("to": "out", "server": 2})", "server"},
      {station + R"("to": "out", "jobs": 1}, )" + dispatcher, "must start with no jobs"},
      {station + R"("to": "s"}, )" + dispatcher, "from its dispatcher alone"},
      {R"({"name": "d", "type": "dispatcher", "to": ["out"]})", "is not a station"},
      {served + "-1}", "service"},
      {served + R"({"poisson": 1}})", "is not a distribution"},
      {served + R"({"uniform": [3, 1]}})", "0 <= low < high"},
      {served + R"({"sequence": []}})", "at least one time"},
      {served + "{}}", "exactly one of"},
      {source + R"("to": "out"})", R"("in" or its times must be given)"},
      {source + R"("to": "out", "interarrival": 0})", "time would stand still"},
      {source + R"("to": "out", "times": [2, 1]})", R"("in" must not fall)"},
      {source + R"("to": "in", "times": [1]})", "takes no jobs"},
      {R"({"name": "s", "type": "queue"})", R"("s" must be source, station)"},
      {R"({"name": "out", "type": "sink"})", R"("out" is taken)"},
  };
  for (const auto& [nodes, cause] : cases) expect_refusal(network(nodes), "queueing", cause);
}

}  // namespace weft::test::queueing
