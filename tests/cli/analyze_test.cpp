#include "cli/expectations.hpp"
#include "support/paths.hpp"

namespace weft::cli_test {
namespace {

// PHOLD with one event for each object, each a unit of time after the last.
Finished analyze_lockstep(int objects, std::vector<std::string> more) {
  const test::TempFolder folder;
  const std::string config = folder.write(
      "c.json", R"({"end_time": 100.5, "partitions": 2, "engine": "sequential", "model": {
        "name": "phold", "events_per_object": 1, "remote": 0, "lookahead": 1, "mean_delay": 1e-9,
        "objects": )" +
                    std::to_string(objects) + "}}");
  more.insert(more.begin(), {"analyze", config});
  return run_weft(more);
}

Json::Value partitioned_by(const std::string& partitioner, const std::string& config,
                           const std::string& command) {
  return run_weft({command, config, "--json", "--set", "partitions=4", "--set", "threads=1",
                   "--set", "partitioner=" + partitioner})
      .json();
}

void expect_metis_to_halve_remote_events(const std::string& model) {
  const test::TempFolder folder;
  const std::string config = folder.write("c.json", R"({"model": {)" + model + "}}");
  const Finished probe =
      run_weft({"analyze", config, "--set", "partitioner=metis", "--events", "1"});
  if (holds(probe.err, "needs METIS")) GTEST_SKIP() << "this build has no METIS";

  const Json::Value dealt = partitioned_by("round-robin", config, "analyze")["partitioning"];
  const Json::Value cut = partitioned_by("metis", config, "analyze")["partitioning"];
  EXPECT_GT(cut["remote_events"].asUInt64(), 0);
  EXPECT_LE(2 * cut["remote_events"].asUInt64(), dealt["remote_events"].asUInt64());

  const Json::Value run = partitioned_by("metis", config, "run");
  EXPECT_EQ(run["config"]["partitioner"], "metis");
  EXPECT_EQ(run["statistics"]["edge_cut"], cut["edge_cut"]);
  EXPECT_GT(run["statistics"]["remote_share"].asDouble(), 0);
  EXPECT_LT(run["statistics"]["remote_share"].asDouble(), dealt["remote_share"].asDouble());
}

}  // namespace

TEST(Analyze, IndependentChainsGiveTheirNumberAndThePartitionsBoundTheSpeedUp) {
  const Json::Value report = analyze_lockstep(5, {"--json"}).json();
  EXPECT_EQ(report["events_committed"].asInt(), 500);
  EXPECT_EQ(report["average_parallelism"].asDouble(), 5);
  EXPECT_DOUBLE_EQ(report["speedup_bound"].asDouble(), 5.0 / 3);
  EXPECT_DOUBLE_EQ(report["load"]["imbalance"].asDouble(), 1.2);
  EXPECT_TRUE(report["lookahead"]["least"].isNull());
  EXPECT_EQ(report["predicted_speedup"].size(), 10);
  for (int threads = 2; threads <= 1024; threads *= 2) {
    const double speedup = report["predicted_speedup"][std::to_string(threads)].asDouble();
    EXPECT_GE(speedup, 1);
    EXPECT_LE(speedup, std::min(threads, 5));
  }
}

TEST(Analyze, OneChainIsToldToStaySequential) {
  const Finished run = analyze_lockstep(1, {});
  EXPECT_EQ(run.exit_code, 0);
  EXPECT_TRUE(holds(run.out, "parallelism  1.00 on average"));
  EXPECT_TRUE(holds(run.out, "Advice\n  - This model will not go faster"));
  EXPECT_TRUE(holds(analyze_lockstep(1, {"--set", "end_time=0.5"}).out, "No event ran"));
}

TEST(Analyze, AdviceNamesHeavyTrafficAndLargeStates) {
  const Json::Value report =
      analyze_lockstep(64, {"--json", "--set", "model.remote=1", "--set", "model.state_bytes=4096",
                            "--set", "partitioner=block", "--no-trial"})
          .json();
  std::string advice;
  for (const Json::Value& paragraph : report["advice"]) advice += paragraph.asString();
  EXPECT_NEAR(report["lookahead"]["least"].asDouble(), 1, 1e-6);
  EXPECT_TRUE(holds(advice, "partitioner=profile"));
  EXPECT_TRUE(holds(advice, "PaddedCount copies its field padding (4096 elements"));
  EXPECT_TRUE(holds(advice, "weft::Vector"));
}

TEST(Analyze, WritesTheTrafficGraphButNotOverItsInput) {
  const test::TempFolder folder;
  const std::string text =
      test::read_file(test::source_path("config/papers/misra-1986-car-wash.json"));
  folder.write("c.json", text);
  const Finished run = run_weft({"analyze", "c.json", "--json", "--dot", "t.dot"}, folder.path());
  EXPECT_EQ(folder.read("t.dot"), run.json()["traffic_dot"].asString());
  EXPECT_TRUE(holds(folder.read("t.dot"), "n0 -> n1"));
  EXPECT_TRUE(exits(run_weft({"analyze", "c.json", "--dot", "./c.json"}, folder.path()), 2,
                    "same file as the config"));
  EXPECT_EQ(folder.read("c.json"), text);
}

TEST(Analyze, MetisHalvesTheRemoteEventsOfRoundRobinOnS38584) {
  const std::string netlist = test::shared_path("data/circuits/s38584.bench");
  if (netlist.empty()) GTEST_SKIP() << "no shared data";
  expect_metis_to_halve_remote_events(R"("name": "circuit", "cycles": 20, "netlist": ")" + netlist +
                                      '"');
}

TEST(Analyze, MetisHalvesTheRemoteEventsOfRoundRobinOnFacebook) {
  const std::string graph = test::shared_path("data/graphs/facebook_combined.txt");
  if (graph.empty()) GTEST_SKIP() << "no shared data";
  expect_metis_to_halve_remote_events(R"("name": "epidemic", "graph": ")" + graph + '"');
}

}  // namespace weft::cli_test
