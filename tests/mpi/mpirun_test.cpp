#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>

#include "base/machine.hpp"
#include "checkpoint/harbour_runs.hpp"
#include "checkpoint/restore.hpp"
#include "mpi/troubled_harbour.hpp"
#include "support/paths.hpp"

namespace weft::test {
namespace {

enum class Medium { shared_memory, tcp };

// Open MPI's launcher, kept to this machine's loopback interface.
Words mpirun(int ranks, Medium medium = Medium::shared_memory, int seconds_to_kill = 0) {
  Words words = {"mpirun", "-np", std::to_string(ranks), "--oversubscribe", "--bind-to", "none"};
  if (geteuid() == 0) words.emplace_back("--allow-run-as-root");
  for (const Words& option : {Words{"pml", "ob1"},
                              {"btl", medium == Medium::tcp ? "self,tcp" : "self,vader"},
                              {"btl_tcp_if_include", "lo"},
                              {"oob_tcp_if_include", "lo"},
                              {"odls_base_sigkill_timeout", std::to_string(seconds_to_kill)}}) {
    words = words + Words{"--mca"} + option;
  }
  return words;
}

class Mpirun : public testing::Test {
 protected:
  Mpirun() {
    folder_.write("harbour.json", R"({"model": {"name": "harbour", "ports": 24}, "end_time": 20,
      "audit": true, "output": {"text": "lines.txt"}})");
  }

  static Words command(const Words& launcher, const Words& words) {
    return launcher + Words{build_path("bin/test_mpi")} + run_arguments(words);
  }
  Finished run(const Words& launcher, const Words& words) const {
    return Child(command(launcher, words), folder_.path()).wait();
  }
  Finished run_sequential(const Words& words) const {
    return run({}, words + Words{"engine=sequential", "output.text=sequential.txt"});
  }
  void expect_sequential(const Finished& finished, const Words& words = {}) const {
    EXPECT_EQ(finished.exit_code, 0) << finished.err;
    EXPECT_EQ(answer_of(finished), answer_of(run_sequential(words)));
    EXPECT_TRUE(folder_.read("lines.txt") == folder_.read("sequential.txt"));
  }
  static void expect_one_message(const Finished& failed, int code, const std::string& message) {
    EXPECT_EQ(failed.exit_code, code) << failed.err;
    EXPECT_NE(failed.err.find(message), std::string::npos) << failed.err;
    EXPECT_EQ(failed.err.find(message), failed.err.rfind(message)) << failed.err;
    EXPECT_EQ(failed.out, "");
  }

  // For a run with no end, whose lines go to standard error.
  const Words endless_ = {"end_time=null", "output.text=null", "checkpoint.file=run.ckpt"};
  void signal_rank_1(int signal) const { kill(std::stoi(folder_.read("rank1.pid")), signal); }
  void expect_resumable() const {
    const Time saved = detail::CheckpointReader(folder_.path("run.ckpt")).header().time;
    const Words later = {fmt::format("end_time={}", saved + 5), "output.text=null"};
    EXPECT_EQ(answer_of(run({}, later + Words{"--resume", "run.ckpt", "engine=sequential"})),
              answer_of(run_sequential(later)));
  }

  TempFolder folder_;
};

TEST_F(Mpirun, StopOnOneRankEndsTheRunOnAll) {
  for (const char* engine : {"engine=time-warp", "engine=null-message"}) {
    const Finished finished = run(mpirun(2), {engine, "threads=1", "model.fault=stop"});
    expect_sequential(finished, {"model.fault=stop"});
    EXPECT_EQ(finished.json()["stop_reason"], "stopped");
  }
}

// Each run resumes the one before, so checkpoints pass between all these engines and rank counts.
TEST_F(Mpirun, EveryEngineAndMediumGivesTheSequentialAnswer) {
  int runs = 0;
  double rollbacks = 0;
  for (const Medium medium : {Medium::shared_memory, Medium::tcp}) {
    for (const Words& engine : parallel_engines()) {
      const int ranks = 2 + runs % 3;
      SCOPED_TRACE(fmt::format("{} on {} ranks, run {}", engine.back(), ranks, runs));
      const Words end = {fmt::format("end_time={}", 10 * (runs + 1))};
      Words words = {"checkpoint.file=run.ckpt", "checkpoint.every=7",
                     fmt::format("threads={}", 1 + runs % 2)};
      if (runs++ != 0) words = words + Words{"--resume", "run.ckpt"};
      const Finished finished = run(mpirun(ranks, medium), engine + end + words);
      expect_sequential(finished, end);
      const Json::Value result = finished.json();
      EXPECT_EQ(result["config"]["partitions"], ranks * result["config"]["threads"].asInt());
      EXPECT_EQ(result["statistics"]["ranks"], ranks);
      EXPECT_GT(result["statistics"]["remote_messages"].asDouble(), 0);
      rollbacks += result["statistics"]["rollbacks"].asDouble();
    }
  }
  EXPECT_GT(rollbacks, 0);
}

TEST_F(Mpirun, RanksMayHaveNoPartition) {
  expect_sequential(run(mpirun(3), {"partitions=2"}));
  expect_sequential(run(mpirun(2), {"engine=sequential"}));
}

// The first sends alone are far more than a window of packets and the backlog can take.
TEST_F(Mpirun, EventsOfMegabytesArriveUnderBackPressure) {
  const Words large = {"model.cargo=8000000", "end_time=0.3"};
  expect_sequential(run(mpirun(2), large), large);
  const Words smaller = {"model.cargo=300000", "end_time=1"};
  expect_sequential(run(mpirun(2, Medium::tcp), smaller), smaller);
}

TEST_F(Mpirun, ManyLinesKeepTheirOrder) {
  const Words model = {"model.ports=30000", "model.logged=1", "end_time=0.5"};
  expect_sequential(run(mpirun(3), model + Words{"partitioner=round-robin", "audit=false"}), model);
}

TEST_F(Mpirun, TheSeriesAndTheEventLogAreThoseOfOneProcess) {
  const auto files = [](const std::string& name) {
    return Words{"series.every=3", "series.file=" + name + ".csv",
                 "output.events=" + name + ".log"};
  };
  expect_sequential(run(mpirun(2), files("ranks") + Words{"threads=1"}), files("one"));
  EXPECT_EQ(std::ranges::count(folder_.read("ranks.csv"), '\n'), 7);
  EXPECT_EQ(folder_.read("ranks.csv"), folder_.read("one.csv"));
  EXPECT_TRUE(folder_.read("ranks.log") == folder_.read("one.log"));
}

TEST_F(Mpirun, RanksShareTheMachineAndTheObjects) {
  folder_.write("harbour.json",
                R"({"model": {"name": "phold", "objects": 256, "state_bytes": 500000},
                                    "end_time": 0})");
  const auto phold = [&](const Words& launcher) {
    return Child(launcher + Words{build_path("bin/weft")} + run_arguments({}), folder_.path())
        .wait()
        .json();
  };
  const Json::Value one = phold({});
  const Json::Value four = phold(mpirun(4));
  EXPECT_EQ(four["digest"], one["digest"]);
  EXPECT_EQ(four["config"]["threads"].asUInt(), std::max(1U, detail::usable_cores() / 4));
  EXPECT_EQ(four["config"]["memory_limit_mb"].asInt(),
            one["config"]["memory_limit_mb"].asInt() / 4);
  EXPECT_LT(four["statistics"]["peak_memory_bytes"].asDouble(),
            one["statistics"]["peak_memory_bytes"].asDouble() / 2);
}

// The arcs are nearly all of the memory, so this also covers the peak while they change hands.
TEST_F(Mpirun, RanksShareTheArcs) {
  const Words model = {"model.ports=16000", "model.arcs_each=1000", "model.scattered=true",
                       "end_time=1",        "partitions=4",         "audit=false"};
  const Json::Value one = run({}, model).json()["statistics"];
  const Finished finished = run(mpirun(4), model);
  expect_sequential(finished, model);
  const Json::Value four = finished.json()["statistics"];
  EXPECT_EQ(four["edge_cut"], one["edge_cut"]);
  EXPECT_LT(four["peak_memory_bytes"].asDouble(), one["peak_memory_bytes"].asDouble() * 0.6);
}

TEST_F(Mpirun, ModelErrorOnTheLastRankIsTheSequentialError) {
  for (const std::string stage : {"factory", "initialize", "execute", "finalize"}) {
    const Words fault = {"model.fault=" + stage};
    const Finished sequential = run_sequential(fault);
    ASSERT_NE(sequential.err.find("trouble in " + stage), std::string::npos);
    expect_one_message(run(mpirun(3), fault), 1, sequential.err);
    EXPECT_TRUE(folder_.read("lines.txt") == folder_.read("sequential.txt")) << stage;
  }
}

TEST_F(Mpirun, BadInputOrOutputOnAnyRankEndsAllWithOneMessage) {
  expect_one_message(run(mpirun(2), {"model.fault=build"}), 2, "is trouble in build");
  expect_one_message(run(mpirun(2), {"model.fault=disagree"}), 2, "the ranks read different");
  expect_one_message(run(mpirun(3), {"sed=1"}), 2, "sed is not a setting");
  expect_one_message(run(mpirun(2), {"end_time=null", "output.text=/dev/full"}), 1,
                     "cannot be written");
}

TEST_F(Mpirun, ResumingOnSomeRanksOnlyIsRefused) {
  ASSERT_EQ(run({}, {"end_time=5", "checkpoint.file=run.ckpt"}).exit_code, 0);
  const Words second_rank = command({":", "-np", "1"}, {"--resume", "run.ckpt"});
  expect_one_message(Child(command(mpirun(1), {}) + second_rank, folder_.path()).wait(), 2,
                     "--resume was given to some ranks only");
}

TEST_F(Mpirun, InterruptOfOneRankStopsAllAtACheckpoint) {
  Child job(command(mpirun(3), endless_), folder_.path());
  ASSERT_TRUE(job.await("takes"));
  signal_rank_1(SIGINT);
  const Finished finished = job.wait();
  EXPECT_EQ(finished.exit_code, 130);
  EXPECT_EQ(finished.json()["stop_reason"], "interrupted");
  expect_resumable();
}

// The launcher waits this long before it passes the signal on, and as long again before it kills.
TEST_F(Mpirun, InterruptOfTheLauncherLeavesACheckpoint) {
  folder_.write("lines.txt", "");
  const Words words = endless_ + Words{"output.text=lines.txt"};
  Child job(command(mpirun(2, Medium::shared_memory, 2), words), folder_.path());
  for (int tries = 0; tries < 6000 && folder_.read("lines.txt").empty(); ++tries) usleep(10'000);
  job.signal(SIGINT);
  EXPECT_NE(job.wait().exit_code, 0);
  EXPECT_GT(detail::CheckpointReader(folder_.path("run.ckpt")).header().events_committed, 0U);
}

// The manual's batch job, in which the launcher would give a signalled rank no time to save.
TEST_F(Mpirun, TheLimitOnWallTimeStopsAllRanksAtACheckpoint) {
  const Finished stopped = run(mpirun(2), endless_ + Words{"max_wall_seconds=0.1"});
  EXPECT_EQ(stopped.exit_code, 130) << stopped.err;
  EXPECT_EQ(stopped.json()["stop_reason"], "interrupted");
  expect_resumable();
}

TEST_F(Mpirun, TheLauncherPassesOnABatchSystemsWarning) {
  Child job(command(mpirun(2), endless_), folder_.path());
  ASSERT_TRUE(job.await("is dark"));
  job.signal(SIGUSR1);
  EXPECT_EQ(job.wait().exit_code, 130);
  expect_resumable();
}

// MPICH's mpiexec sets PMI_SIZE, which means nothing to Open MPI.
TEST_F(Mpirun, TheLauncherOfAnotherMpiIsRefused) {
  const Words hydra = {"env",
                       "PMI_SIZE=2",
                       "PMI_RANK=0",
                       "OMPI_MCA_ess_singleton_isolated=1",
                       "OMPI_MCA_pml=ob1",
                       "OMPI_MCA_btl=self"};
  expect_one_message(run(hydra, {}), 2, "the launcher started 2 ranks, but MPI finds 1");
  EXPECT_FALSE(folder_.has("lines.txt"));
}

TEST_F(Mpirun, ACrashOnTheLastRankIsNamedAndEndsTheJob) {
  const Finished crashed = run(mpirun(2), {"model.fault=crash"});
  EXPECT_GT(crashed.exit_code, 0);
  const auto says = [&](const char* text) { return crashed.err.find(text) != std::string::npos; };
  EXPECT_TRUE(says("object 23, at time ") && says("crashed with SIGABRT")) << crashed.err;
  EXPECT_NE(says("ran in true order"), says("cannot restart, because it has several ranks"));
}

TEST_F(Mpirun, KilledRankEndsTheJob) {
  Child job(command(mpirun(3, Medium::tcp), endless_ + Words{"checkpoint.every=0.5"}),
            folder_.path());
  ASSERT_TRUE(job.await("is dark"));
  signal_rank_1(SIGKILL);
  EXPECT_GT(job.wait().exit_code, 0);
  expect_resumable();
}

}  // namespace
}  // namespace weft::test

int main(int argc, char** argv) {
  return weft::test::run_tests_or_model<weft::test::harbour::TroubledHarbour>(argc, argv);
}
