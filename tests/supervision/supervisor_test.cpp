#include "cli/supervision/supervisor.hpp"

#include <csignal>

#include <weft/simulation.hpp>

#include "supervision/trouble.hpp"
#include "supervision/trouble_runs.hpp"

namespace weft::cli_test {

using Supervision = TroubleRuns;

TEST_F(Supervision, ACrashInTrueOrderIsNamedAndEndsTheRunWithItsSignal) {
  for (const std::string engine : {"sequential", "conditional-event", "time-warp"}) {
    SCOPED_TRACE(engine);
    const Finished run =
        shell("RUN model.certain=true model.fault=segfault output.result=r engine=" + engine);
    EXPECT_TRUE(exits(run, -SIGSEGV,
                      "trouble: object 0 (room 0), at time 50, on an event of type Tick from "
                      "object 0: crashed with SIGSEGV"));
    EXPECT_TRUE(holds(run.err, "ran in true order"));
    EXPECT_TRUE(run.out.starts_with("1 0."));
    EXPECT_FALSE(folder_.has("r"));
  }
  EXPECT_TRUE(exits(shell("RUN model.fault=initialize"), -SIGABRT,
                    "object 0 (room 0), in initialize: crashed with SIGABRT"));
}

TEST_F(Supervision, CheckAndAnalyzeNameACrashToo) {
  for (const std::string command : {"check", "analyze"}) {
    EXPECT_TRUE(exits(shell("exec \"$0\" " + command + " c.json --set model.certain=true"),
                      -SIGABRT, "object 0 (room 0), at time 50"));
  }
}

TEST_F(Supervision, AWorkersFullStackIsReported) {
  if (detail::usable_cores() < 2) GTEST_SKIP() << "one core, so a worker may never step";
  EXPECT_TRUE(exits(shell("RUN model.certain=true model.fault=worker model.rooms=3 threads=2 "
                          "engine=conditional-event end_time=null"),
                    -SIGSEGV, "crashed with SIGSEGV"));
}

// The two wait for the same seconds.
TEST_F(Supervision, ASignalEndsAStuckHandlerAndAClockThatStandsStill) {
  test::Child loop = start("RUN model.fault=loop");
  test::Child livelock = start("RUN model.fault=livelock model.certain=true engine=sequential");
  for (const test::Child* child : {&loop, &livelock}) {
    ASSERT_TRUE(child->await("trouble begins"));
    child->signal(SIGTERM);
  }
  const Finished stuck = loop.wait();
  EXPECT_TRUE(exits(stuck, 130,
                    "object 0 (room 0), at time 50, on an event from object 0: the handler has not "
                    "returned"));
  EXPECT_TRUE(holds(stuck.err, "ran early"));
  const Finished still = livelock.wait();
  EXPECT_TRUE(exits(still, 130,
                    "object 0 (room 0), at time 50, on an event from object 0: the clock stands "
                    "still"));
  EXPECT_TRUE(holds(still.out, "\n49 0."));
}

TEST_F(Supervision, ASignalFromOutsideIsNotTakenForACrash) {
  test::Child child = start("RUN model.fault=loop");
  ASSERT_TRUE(child.await("trouble begins"));
  child.signal(SIGABRT);
  const Finished run = child.wait();
  EXPECT_TRUE(exits(run, -SIGABRT, "another process sent SIGABRT"));
  EXPECT_EQ(occurrences(run.err, "trouble begins"), 1);
}

// A control group cannot be made in a test, so the supervisor is told of a limit.
TEST_F(Supervision, MemoryThatTheSystemWouldKillForEndsTheRunWithItsLines) {
  const auto hoard = [&] {
    auto document = detail::Document::from_text("c", R"({"engine": "sequential",
      "model": {"fault": "hoard", "certain": true}, "output": {"text": "t"}})",
                                                folder_.path());
    test::Trouble model;
    const detail::Job job(detail::read_config(std::move(document)), model);
    detail::Supervisor supervisor(
        {.program = "trouble", .job = &job, .fatal_bytes = detail::private_bytes() + (100 << 20)});
    job.run_and_write({}, {}, "", {.status = &supervisor.status()});
  };
  EXPECT_EXIT(hoard(), testing::ExitedWithCode(1), "out of memory: .* its control group");
  EXPECT_TRUE(folder_.read("t").starts_with("1 0."));
}

TEST(Host, KeepsItsOwnHandlers) {
  const auto crash = [] {
    std::signal(SIGABRT, [](int) { _exit(42); });
    Simulation::from_json(R"({"end_time": 100, "model": {"certain": true}})").run<test::Trouble>();
  };
  EXPECT_EXIT(crash(), testing::ExitedWithCode(42), "^$");
}

}  // namespace weft::cli_test
