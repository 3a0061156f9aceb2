#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>

#include "cli/expectations.hpp"
#include "config/json_text.hpp"
#include "support/paths.hpp"

namespace weft::cli_test {

// A folder with sub/c.json, whose model prints a line for each event of one job that never leaves.
class RunCommand : public testing::Test {
 protected:
  RunCommand() {
    folder_.write("sub/c.json", R"({"end_time": 3.5, "engine": "sequential", "model": {
      "name": "queueing", "log": true, "nodes": [
        {"name": "a", "type": "station", "service": 1, "to": "b", "jobs": 1},
        {"name": "b", "type": "station", "service": 1, "to": "a"}]}})");
  }

  // Runs a shell command in the folder, with RUN standing for `weft run sub/c.json`.
  test::Child start(const std::string& command) const {
    const std::string script = "RUN() { exec \"$0\" run sub/c.json \"$@\"; }; " + command;
    return test::Child({"bash", "-o", "pipefail", "-c", script, test::build_path("bin/weft")},
                       folder_.path());
  }
  Finished shell(const std::string& command) const { return start(command).wait(); }

  const test::TempFolder folder_;
  const std::string lines_ = "1 a b 1\n2 b a 1\n3 a b 1\n";
};

TEST_F(RunCommand, LinesComeBeforeTheSummary) {
  const Finished run = shell("RUN");
  EXPECT_EQ(run.exit_code, 0);
  EXPECT_TRUE(run.out.starts_with(lines_ + "queueing reached end_time after")) << run.out;
  EXPECT_EQ(run.err, "");
}

TEST_F(RunCommand, WithJsonLinesGoToTheirFileOrElseToStandardError) {
  const Finished plain = shell("RUN --json");
  EXPECT_EQ(plain.json()["stop_reason"], "end_time");
  EXPECT_EQ(plain.err, lines_);

  folder_.write("t", std::string(1000, 'x'));
  const Finished filed = shell("RUN --json --set output.text=t --set=output.result=r");
  EXPECT_EQ(filed.err, "");
  EXPECT_EQ(folder_.read("t"), lines_);
  EXPECT_EQ(folder_.read("r"), filed.out);
}

TEST_F(RunCommand, AnOutputMayBeStandardOutput) {
  EXPECT_TRUE(shell("RUN --set output.text=/dev/stdout").out.starts_with(lines_ + "queueing"));
}

TEST_F(RunCommand, TheResultsConfigRunsAgainFromAnywhere) {
  const Json::Value first = shell("RUN --json --set output.text=t").json();
  EXPECT_EQ(first["config"]["output"]["text"], folder_.path("t"));
  folder_.write("far/c.json", detail::format_json(first["config"]));
  const Json::Value again = shell("cd / && cat $OLDPWD/far/c.json | \"$0\" run - --json").json();
  EXPECT_EQ(again["digest"], first["digest"]);
  EXPECT_EQ(again["config"], first["config"]);
}

TEST_F(RunCommand, ARefusedRunLeavesEveryFileAsItWas) {
  const std::string config = folder_.read("sub/c.json");
  folder_.write("t", "old");
  const std::pair<std::string, std::string> cases[] = {
      {"model.lgo=1", "--set model.lgo=1: model.lgo is not a parameter"},
      {"model.name=queuing", "did you mean queueing?"},
      {"output.result=no/r", "output.result: no/r: cannot be written: No such file"},
      {"output.result=sub", "sub: cannot be written: Is a directory"},
      {"output.result=./t", "output.result is the same file as output.text"},
      {"output.result=sub/../sub/c.json", "output.result is the same file as the config"},
  };
  for (const auto& [setting, message] : cases) {
    EXPECT_TRUE(exits(shell("RUN --set output.text=t --set " + setting), 2, message));
  }
  EXPECT_TRUE(exits(shell("RUN --set output.text=n --set output.result=./n"), 2, "the same file"));
  EXPECT_TRUE(exits(shell("RUN --set output.text=n --set output.result=no/r"), 2, "no/r"));
  EXPECT_EQ(folder_.read("t"), "old");
  EXPECT_EQ(folder_.read("sub/c.json"), config);
  EXPECT_FALSE(folder_.has("n"));
}

TEST_F(RunCommand, OutputThatCannotBeWrittenFailsTheRun) {
  const Finished full = shell("RUN --json --set output.result=/dev/full");
  EXPECT_TRUE(exits(full, 1, "/dev/full: cannot be written: No space left"));
  EXPECT_EQ(full.json()["stop_reason"], "end_time");
  EXPECT_TRUE(
      exits(shell("RUN --json --set output.text=/dev/full --set end_time=null"), 1, "No space"));
  EXPECT_TRUE(exits(shell("RUN >/dev/full"), 1, "standard output: cannot be written"));
  EXPECT_TRUE(exits(shell("RUN >&-"), 1, "standard output is closed"));
  EXPECT_TRUE(exits(shell("RUN --set end_time=null | head -1"), 1, "Broken pipe"));
}

TEST_F(RunCommand, ASignalStopsTheRunAtACutAndWritesWhatCommitted) {
  for (const int signal : {SIGINT, SIGTERM}) {
    test::Child child = start("RUN --json --set end_time=null");
    ASSERT_TRUE(child.await(lines_));
    child.signal(signal);
    const Finished run = child.wait();
    EXPECT_EQ(run.exit_code, 130);
    EXPECT_EQ(run.json()["stop_reason"], "interrupted");
    // The cut may fall between a service's end and the move that it causes.
    const auto lines = static_cast<double>(std::count(run.err.begin(), run.err.end(), '\n'));
    EXPECT_NEAR(lines, run.json()["final_time"].asDouble(), 1);
    EXPECT_TRUE(run.err.ends_with(" 1\n"));
  }
}

TEST_F(RunCommand, ATerminalGetsAProgressLine) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  if (terminal < 0 || unlockpt(terminal) != 0) GTEST_SKIP() << "no terminals here";
  const std::string name = ptsname(terminal);
  const test::Child child = start("RUN --set end_time=1e12 --set model.log=false 2>" + name);
  std::string shown;
  for (char letter = 0; !shown.ends_with("left") && read(terminal, &letter, 1) == 1;)
    shown += letter;
  close(terminal);
  EXPECT_TRUE(holds(shown, "\r0%: time "));
  EXPECT_TRUE(holds(shown, "events/s, 100.0% efficiency, "));
}

TEST(ShippedConfig, PholdRunsAndEchoesItsDefaults) {
  const Json::Value result =
      run_weft({"run", test::source_path("config/phold.json"), "--set", "end_time=5", "--json"})
          .json();
  EXPECT_EQ(result["results"]["hops"], result["statistics"]["events_committed"]);
  EXPECT_GT(result["results"]["hops"].asInt(), 16 * 1024);
  EXPECT_EQ(result["config"]["model"]["work_ns"], 0);
}

TEST(ShippedConfig, EachModelAcceptsItsOwnEchoedDefaults) {
  const test::TempFolder folder;
  int configs = 0;
  for (const auto& file : std::filesystem::directory_iterator(test::source_path("config"))) {
    if (file.path().extension() != ".json") continue;
    SCOPED_TRACE(file.path());
    const Json::Value first = run_weft({"run", file.path(), "--json", "--set", "end_time=2",
                                        "--set", "engine=sequential"})
                                  .json();
    folder.write("c.json", detail::format_json(first["config"]));
    const Json::Value again = run_weft({"run", "c.json", "--json"}, folder.path()).json();
    EXPECT_EQ(again["digest"], first["digest"]);
    EXPECT_EQ(again["config"], first["config"]);
    ++configs;
  }
  EXPECT_GT(configs, 0);
}

// Nearly all of the 260,000 pairs exchange events. A channel for each would take half a gigabyte.
TEST(Run, MemoryDoesNotGrowWithThePairsOfPartitions) {
  const test::TempFolder folder;
  const std::string config = folder.write("c.json", R"({"end_time": 50, "partitions": 512,
    "threads": 2, "model": {"name": "phold", "objects": 4096, "events_per_object": 2,
                            "remote": 1, "lookahead": 1, "mean_delay": 0.2}})");
  const auto run = [&](const std::string& engine) {
    return run_weft({"run", config, "--json", "--set", "engine=" + engine}).json();
  };
  const Json::Value sequential = run("sequential");
  for (const char* engine : {"time-warp", "deadlock-recovery", "conditional-event"}) {
    const Json::Value result = run(engine);
    EXPECT_EQ(result["digest"], sequential["digest"]) << engine;
    EXPECT_GT(result["statistics"]["remote_messages"].asDouble(), 300'000) << engine;
    EXPECT_LT(result["statistics"]["peak_memory_bytes"].asDouble(), 200e6) << engine;
  }
}

TEST(ShippedConfig, TheManualsExampleRuns) {
  const std::string page = test::read_file(test::source_path("docs/config.md"));
  const std::size_t start = page.find("{\n");
  const test::TempFolder folder;
  const std::string config =
      folder.write("c.json", page.substr(start, page.find("```", start) - start));
  const Finished run = run_weft({"run", config, "--json"});
  EXPECT_EQ(run.json()["stop_reason"], "end_time");
  EXPECT_EQ(folder.read("result.json"), run.out);
}

}  // namespace weft::cli_test
