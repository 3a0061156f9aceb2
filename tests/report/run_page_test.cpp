#include "report/run_page.hpp"

#include <numeric>

#include "cli/expectations.hpp"
#include "job/job.hpp"
#include "phold/phold.hpp"
#include "report/trace.hpp"

namespace weft::run_page_test {

using cli_test::holds;

constexpr const char* straggling_config = R"({"end_time": 40, "partitions": 3, "model":
    {"name": "phold", "objects": 24, "events_per_object": 2, "remote": 0.9, "lookahead": 0}})";

TEST(Recording, AccountsForEveryRollbackAndLeavesTheAnswerAlone) {
  models::Phold model;
  const detail::Job job(detail::read_config(detail::Document::from_text("c", straggling_config)),
                        model);
  detail::RunHooks hooks;
  hooks.schedule_seed = 1;
  const Json::Value plain = job.run(job.settings(), hooks);
  detail::Recording recording;
  hooks.recording = &recording;
  const Json::Value result = job.run(job.settings(), hooks);
  const Json::Value& statistics = result["statistics"];
  EXPECT_EQ(result["digest"], plain["digest"]);
  EXPECT_FALSE(plain["statistics"].isMember("time_idle_seconds"));
  EXPECT_GT(statistics["time_events_seconds"].asDouble(), 0);

  std::uint64_t measured = 0;
  for (const auto& [id, track] : recording.tracks()) {
    measured =
        std::accumulate(track.probe.lengths().begin(), track.probe.lengths().end(), measured);
    EXPECT_EQ(track.timeline.samples().back().gvt, 40);
    EXPECT_NEAR(std::accumulate(track.total.spent.begin(), track.total.spent.end(), 0.0),
                track.total.seconds - track.timeline.samples()[0].seconds, 1e-6);
  }
  std::uint64_t blamed = 0;
  for (const auto& culprit : recording.rollback_sources(24)) blamed += culprit.rollbacks;
  ASSERT_GT(measured, 0U);
  EXPECT_EQ(measured, statistics["rollbacks"].asUInt64());
  EXPECT_LE(blamed, measured);  // a retreat is nobody's fault
  EXPECT_GT(blamed, measured / 2);

  EXPECT_TRUE(
      holds(detail::run_page(recording, result, job.blueprint()),
            ">" + job.blueprint().describe(recording.rollback_sources(1).at(0).object) + "<"));
  const Json::Value trace = test::Finished{0, detail::trace_text(recording), ""}.json();
  double processed = 0;
  for (const Json::Value& event : trace["traceEvents"]) {
    if (event["ph"] == "X") processed += event["args"]["processed"].asDouble();
  }
  EXPECT_EQ(processed, statistics["events_processed"].asDouble());
}

TEST(Recording, ARunWritesTheReportAndTheTraceThatItsConfigNames) {
  const test::TempFolder folder;
  folder.write("c.json", straggling_config);
  const auto run = [&](const std::string& report) {
    return test::run_weft({"run", "c.json", "--set", "engine=sequential", "--set",
                           "output.report=" + report, "--set", "output.trace=t.json"},
                          folder.path());
  };
  ASSERT_EQ(run("r.html").exit_code, 0);
  EXPECT_TRUE(holds(folder.read("r.html"), "Nothing was rolled back."));
  EXPECT_TRUE(holds(folder.read("t.json"), "partition 0"));
  EXPECT_TRUE(cli_test::exits(run("c.json"), 2, "is the same file as the config"));
}

}  // namespace weft::run_page_test
