// What a batch system does to a run: signals, and limits on time and memory.
#include <csignal>

#include "checkpoint/restore.hpp"
#include "supervision/trouble_runs.hpp"

namespace weft::cli_test {

class BatchSystem : public TroubleRuns {
 protected:
  // The fault never comes, and nor does the end.
  const std::string endless_ =
      "model.from=1e15 model.prints_until=10 end_time=null time_warp.window=10 ";

  void expect_resumable(const Finished& stopped) const {
    EXPECT_EQ(stopped.exit_code, 130) << stopped.err;
    const Json::Value result = shell("cat r").json();
    EXPECT_EQ(result["stop_reason"], "interrupted");
    const std::string later =
        endless_ + "--json end_time=" + std::to_string(result["final_time"].asDouble() + 20);
    EXPECT_EQ(shell("RUN " + later + " --resume k").json()["digest"],
              shell("RUN " + later + " engine=sequential output.text=/dev/null").json()["digest"]);
  }

  // PHOLD, after the shell has run `limits`.
  static Finished phold(const std::string& limits, const std::string& flags) {
    return test::Child({"bash", "-c", limits + R"(; exec "$0" run "$1" )" + flags,
                        test::build_path("bin/weft"), test::source_path("config/phold.json")})
        .wait();
  }
};

TEST_F(BatchSystem, EachWarningSignalGivesACheckpoint) {
  const std::pair<int, std::string> cases[] = {{SIGUSR1, "time-warp"},
                                               {SIGUSR2, "sequential"},
                                               {SIGXCPU, "conditional-event"},
                                               {SIGHUP, "deadlock-recovery"}};
  for (const auto& [signal, engine] : cases) {
    SCOPED_TRACE(engine);
    test::Child child =
        start("RUN " + endless_ + "checkpoint.file=k output.result=r engine=" + engine);
    ASSERT_TRUE(child.await("1 0."));
    child.signal(signal);
    expect_resumable(child.wait());
  }
}

// Nothing holds back the partition of the late source, which could commit its event at once.
TEST_F(BatchSystem, SigtermGivesACheckpointOnEveryEngineDespiteAnEventInTheFarFuture) {
  folder_.write("far.json", R"({"model": {"name": "queueing", "log": true, "nodes": [
    {"name": "in", "type": "source", "interarrival": {"exponential": 1}, "to": "cpu"},
    {"name": "cpu", "type": "station", "service": {"exponential": 0.5}, "to": "out"},
    {"name": "out", "type": "sink"},
    {"name": "late", "type": "source", "times": [9e8], "to": "far"},
    {"name": "unused", "type": "sink"},
    {"name": "far", "type": "sink"}]},
    "end_time": 1e9, "threads": 2, "partitioner": "block", "checkpoint": {"file": "k"}})");
  for (const std::string engine :
       {"sequential", "time-warp", "null-message", "deadlock-recovery", "conditional-event"}) {
    SCOPED_TRACE(engine);
    test::Child child(
        {test::build_path("bin/weft"), "run", "far.json", "--json", "--set", "engine=" + engine},
        folder_.path());
    ASSERT_TRUE(child.await(" cpu out "));
    child.signal(SIGTERM);
    const Finished stopped = child.wait();
    EXPECT_EQ(stopped.exit_code, 130);
    const auto saved = detail::CheckpointReader(folder_.path("k")).header();
    EXPECT_LT(saved.time, 9e8);
    EXPECT_EQ(saved.events_committed, stopped.json()["statistics"]["events_committed"].asUInt64());
  }
}

TEST_F(BatchSystem, ASignalThatWasInheritedAsIgnoredStaysIgnored) {
  test::Child child = start("trap '' INT HUP; RUN model.fault=loop");
  ASSERT_TRUE(child.await("trouble begins"));
  const std::string status = test::read_file("/proc/" + std::to_string(child.id()) + "/status");
  const auto ignored = std::stoull(status.substr(status.find("SigIgn:") + 7), nullptr, 16);
  const auto is_ignored = [&](int signal) { return (ignored >> (signal - 1) & 1) != 0; };
  EXPECT_TRUE(is_ignored(SIGINT) && is_ignored(SIGHUP));
  EXPECT_FALSE(is_ignored(SIGTERM) || is_ignored(SIGUSR1));
}

// As when Ctrl-C also ends the `tee` that reads the lines.
TEST_F(BatchSystem, AStoppingRunSavesEvenIfItsReaderHasGone) {
  const Finished run = shell("mkfifo p; (head -c 1 >/dev/null; kill -HUP $$) <p & RUN " + endless_ +
                             "model.prints_until=1e15 checkpoint.file=k >p");
  EXPECT_TRUE(exits(run, 1, "Broken pipe"));
  EXPECT_TRUE(folder_.has("k"));
}

TEST_F(BatchSystem, TheRunSavesAndStopsAtItsLimitOnWallTime) {
  const Finished run =
      shell("RUN " + endless_ + "checkpoint.file=k output.result=r max_wall_seconds=0.05");
  EXPECT_TRUE(holds(run.err, "max_wall_seconds has passed, so the run stopped; --resume k"));
  expect_resumable(run);
  const Finished in_time = shell("RUN engine=sequential max_wall_seconds=1e6");
  EXPECT_EQ(in_time.exit_code, 0);
  EXPECT_EQ(in_time.err, "");
}

// The limit is checked whenever progress is reported. Each unit of time takes a millisecond or more
// and has nine events, so a report after thousands of events would come too late.
TEST_F(BatchSystem, ProgressGoesByTheWallClockWhenHandlersAreSlow) {
  for (const std::string engine :
       {"sequential", "time-warp", "deadlock-recovery", "conditional-event"}) {
    const Finished run = shell(
        "RUN --json model.fault=slow model.certain=true model.from=0 model.prints_until=0 "
        "end_time=5000 time_warp.window=10 max_wall_seconds=0.001 engine=" +
        engine);
    EXPECT_EQ(run.exit_code, 130) << engine;
    EXPECT_LT(run.json()["final_time"].asDouble(), 600) << engine;
  }
}

TEST_F(BatchSystem, CopiesThatSrunStartedWithoutPmiAreWarnedOf) {
  EXPECT_TRUE(exits(shell("SLURM_STEP_NUM_TASKS=4 RUN engine=sequential"), 0,
                    "warning: srun started 4 tasks without PMI"));
  EXPECT_EQ(shell("SLURM_STEP_NUM_TASKS=1 RUN engine=sequential").err, "");
}

TEST_F(BatchSystem, RunningOutOfAddressSpaceEndsWithTheCauseAndTheLines) {
  const std::string run =
      "ulimit -v 200000; RUN model.certain=true end_time=null engine=sequential ";
  const std::pair<std::string, std::string> cases[] = {
      {"model.fault=explosion", "raise memory_limit_mb"},
      {"model.fault=explosion memory_limit_mb=1e6", "out of memory"},
      {"model.fault=hoard", "out of memory"}};
  for (const auto& [settings, message] : cases) {
    const Finished failed = shell(run + settings);
    EXPECT_TRUE(exits(failed, 1, message)) << settings;
    EXPECT_TRUE(holds(failed.out, "\n49 0."));
  }
}

TEST_F(BatchSystem, WhatCannotFitIsRefusedBeforeTheObjectsAreMade) {
  EXPECT_TRUE(exits(phold("ulimit -s 8192; ulimit -v 4000000", "--set threads=1024"), 2,
                    "--set threads=1024: 1024 threads need"));
  EXPECT_TRUE(exits(phold("ulimit -v 500000", "--set model.objects=1e7"), 1,
                    "the model's 10000000 objects need at least"));
  EXPECT_TRUE(exits(phold("true", "--set model.objects=1e7 --set memory_limit_mb=10"), 1,
                    "objects start with need more than the limit of 10 MB"));
}

}  // namespace weft::cli_test
