#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "checkpoint/harbour.hpp"
#include "checkpoint/harbour_runs.hpp"
#include "checkpoint/restore.hpp"
#include "support/paths.hpp"

namespace weft::test {
namespace {

class Resume : public testing::Test {
 protected:
  Resume() {
    folder_.write("harbour.json", R"({"model": {"name": "harbour"}, "end_time": 60, "threads": 1,
      "audit": true, "checkpoint": {"file": "run.ckpt"}, "output": {"text": "lines.txt"}})");
  }

  static Words command(const Words& words) {
    return Words{build_path("bin/test_checkpoint")} + run_arguments(words);
  }
  Finished run(const Words& words) const { return Child(command(words), folder_.path()).wait(); }
  Finished resume(const Words& words) const { return run(words + Words{"--resume", "run.ckpt"}); }
  Time saved_time() const {
    return detail::CheckpointReader(folder_.path("run.ckpt")).header().time;
  }

  // Compares the answer and the text file with those of a sequential run that is never broken.
  void expect_unbroken(const Finished& resumed, const Words& words = {}) const {
    const Finished unbroken =
        run(words + Words{"engine=sequential", "checkpoint.file=null", "output.text=unbroken.txt"});
    EXPECT_EQ(resumed.exit_code, 0) << resumed.err;
    EXPECT_EQ(answer_of(resumed), answer_of(unbroken));
    EXPECT_TRUE(folder_.read("lines.txt") == folder_.read("unbroken.txt"));
    EXPECT_GT(resumed.json()["statistics"]["events_resumed"].asUInt64(), 0U);
  }

  // Waits until the text file holds more than `bytes`.
  void await_text(std::uint64_t bytes) const {
    struct stat status {};
    for (int tries = 0; tries < 300'000; ++tries, usleep(200)) {
      if (stat(folder_.path("lines.txt").c_str(), &status) == 0 &&
          static_cast<std::uint64_t>(status.st_size) > bytes) {
        return;
      }
    }
    FAIL() << "the run prints nothing";
  }

  TempFolder folder_;
};

TEST_F(Resume, EachEngineGoesOnFromAnother) {
  ASSERT_EQ(run({"end_time=5", "engine=sequential"}).exit_code, 0);
  int leg = 1;
  for (const Words& engine : parallel_engines()) {
    SCOPED_TRACE(engine.back());
    const Words end = {fmt::format("end_time={}", 5 + 10.25 * ++leg)};
    const Words layout = {fmt::format("partitions={}", leg), "threads=2", "checkpoint.every=4",
                          leg % 2 == 0 ? "partitioner=round-robin" : "partitioner=block"};
    expect_unbroken(resume(engine + layout + end), end);
  }
  expect_unbroken(resume({"end_time=100", "engine=sequential"}), {"end_time=100"});
}

TEST_F(Resume, ToTheSameEndTimeGivesTheSameResultAgain) {
  run({});
  expect_unbroken(resume({"partitions=3"}));
}

TEST_F(Resume, WorksAsALibraryCall) {
  auto simulation = Simulation::from_file(folder_.path("harbour.json"));
  const RunResult first = simulation.set("end_time", 20).run<harbour::Harbour>();
  simulation.set("end_time", 60).resume(folder_.path("run.ckpt"));
  const RunResult second = simulation.run<harbour::Harbour>();
  EXPECT_EQ(second.number("statistics.events_resumed"),
            first.number("statistics.events_committed"));
  expect_unbroken({0, second.json(), ""});
}

TEST_F(Resume, DrainedRunStaysDrained) {
  const Words words = {"model.voyages=9", "end_time=null"};
  run({"model.voyages=9", "end_time=4"});
  expect_unbroken(resume(words + Words{"partitions=2"}), words);
  const Finished again = resume(words);
  expect_unbroken(again, words);
  EXPECT_EQ(again.json()["stop_reason"], "drained");
}

TEST_F(Resume, LinesPrintedAfterTheCheckpointAreNotDoubled) {
  run({"end_time=20"});
  resume({"end_time=90", "checkpoint.file=null"});
  expect_unbroken(resume({}));
}

TEST_F(Resume, InterruptSavesACheckpoint) {
  for (const Words& engine : parallel_engines()) {
    for (const int signal : {SIGINT, SIGTERM}) {
      folder_.write("lines.txt", "");
      Child child(command(engine + Words{"end_time=null", "partitions=3", "model.logged=1"}),
                  folder_.path());
      await_text(0);
      child.signal(signal);
      ASSERT_EQ(child.wait().exit_code, 130) << engine.back();
      const Words later = {fmt::format("end_time={}", saved_time() + 5), "model.logged=1"};
      expect_unbroken(resume(later), later);
    }
  }
}

TEST_F(Resume, SurvivesAHundredKills) {
  const std::vector<Words> engines = parallel_engines();
  ASSERT_EQ(run({"end_time=1"}).exit_code, 0);
  Random random(1);
  int killed_while_saving = 0;
  for (int kill = 0; kill < 100; ++kill) {
    const Words layout = {"end_time=null", "checkpoint.every=0.5", "--resume", "run.ckpt",
                          fmt::format("partitions={}", 1 + kill % 3)};
    const std::size_t printed = folder_.read("lines.txt").size();
    Child child(command(engines[random.below(engines.size())] + layout), folder_.path());
    if (kill % 4 != 0) await_text(printed);
    usleep(random.below(8000U));
    child.signal(SIGKILL);
    const Finished killed = child.wait();
    ASSERT_EQ(killed.exit_code, -SIGKILL) << killed.err;
    killed_while_saving += folder_.has("run.ckpt.part") ? 1 : 0;
  }
  EXPECT_GT(killed_while_saving, 0);
  const Words later = {fmt::format("end_time={}", saved_time() + 5)};
  expect_unbroken(resume(later), later);
  EXPECT_FALSE(folder_.has("run.ckpt.part"));
}

TEST_F(Resume, ASecondRunOnTheSameFilesIsRefusedAndHarmsNothing) {
  Child first(command({"end_time=null", "checkpoint.every=0.5", "model.logged=1"}), folder_.path());
  await_text(0);
  const std::pair<Words, std::string> cases[] = {
      {{"output.text=null", "seed=2"}, "run.ckpt: another run is writing to this file"},
      {{"checkpoint.file=null"}, "lines.txt: another run is writing to this file"}};
  for (const auto& [words, message] : cases) {
    const Finished second = run(words);
    EXPECT_EQ(second.exit_code, 2);
    EXPECT_NE(second.err.find(message), std::string::npos) << second.err;
  }
  first.signal(SIGTERM);
  ASSERT_EQ(first.wait().exit_code, 130);
  EXPECT_FALSE(folder_.has("run.ckpt.weft-lock"));
  const Words later = {fmt::format("end_time={}", saved_time() + 5), "model.logged=1"};
  expect_unbroken(resume(later), later);
}

TEST_F(Resume, FullDiskLeavesTheLastCheckpoint) {
  const Words model = {"model.cargo=20000"};
  run(model + Words{"end_time=20"});
  const std::string saved = folder_.read("run.ckpt");
  const Finished full = Child(Words{"sh", "-c", R"(ulimit -f 64 && exec "$@")", "sh"} +
                                  command(model + Words{"--resume", "run.ckpt"}),
                              folder_.path())
                            .wait();
  EXPECT_EQ(full.exit_code, 1);
  EXPECT_NE(full.err.find("run.ckpt.part: cannot be written"), std::string::npos) << full.err;
  EXPECT_TRUE(folder_.read("run.ckpt") == saved);
  EXPECT_FALSE(folder_.has("run.ckpt.part"));
  expect_unbroken(resume(model), model);
}

TEST_F(Resume, RefusalExitsWithTwoAndChangesNoFile) {
  run({"end_time=20"});
  const std::string saved = folder_.read("run.ckpt");
  const std::string lines = folder_.read("lines.txt") + "printed after the checkpoint\n";
  folder_.write("lines.txt", lines);
  folder_.write("other.txt", "x" + lines);
  folder_.write("short.ckpt", saved.substr(0, saved.size() - 20));
  const std::pair<Words, std::string> cases[] = {
      {{"seed=2"}, "run.ckpt: was saved when seed was 1, but now it is 2"},
      {{"time_resolution=0.001"}, "when time_resolution was not set, but now it is 0.001"},
      {{"model.ports=5"}, "when model.ports was 12, but now it is 5"},
      {{"end_time=19"}, "was saved at time 20, so end_time cannot be 19"},
      {{"output.text=other.txt"}, "other.txt does not start with the"},
      {{"output.text=absent.txt"}, "absent.txt does not start with the"},
      {{"checkpoint.file=null", "output.result=run.ckpt"}, "is the same file as --resume"},
      {{"checkpoint.file=."}, "it is not a regular file"},
      {{"checkpoint.file=absent/run.ckpt"}, "cannot be written: No such file"},
      {{"--resume", "short.ckpt"}, "short.ckpt: is truncated"},
      {{"--resume", "harbour.json"}, "harbour.json: is not a Weft checkpoint"},
      {{"--resume", "."}, ".: cannot be read"},
      {{"--resume", "absent.ckpt"}, "absent.ckpt: cannot be read: No such file"}};
  for (const auto& [words, message] : cases) {
    const Finished refused = words[0] == "--resume" ? run(words) : resume(words);
    EXPECT_EQ(refused.exit_code, 2) << message;
    EXPECT_NE(refused.err.find(message), std::string::npos) << refused.err;
    EXPECT_TRUE(folder_.read("run.ckpt") == saved && folder_.read("lines.txt") == lines) << message;
  }
}

TEST_F(Resume, InputFileMayMoveButNotChange) {
  const std::string gates = "INPUT(a)\nINPUT(b)\nOUTPUT(c)\nc = ";
  folder_.write("and.bench", gates + "AND(a, b)\n");
  folder_.write("moved.bench", gates + "AND(a, b)\n");
  folder_.write("c.json", R"({"model": {"name": "circuit", "netlist": "and.bench"}})");
  const auto circuit = [&](const Words& words) {
    return run_weft(Words{"run", "c.json"} + words, folder_.path());
  };
  ASSERT_EQ(circuit({"--set", "checkpoint.file=run.ckpt", "--set", "end_time=5"}).exit_code, 0);
  EXPECT_EQ(circuit({"--resume", "run.ckpt", "--set", "model.netlist=moved.bench"}).exit_code, 0);
  folder_.write("and.bench", gates + "NOR(a, b)\n");
  EXPECT_NE(circuit({"--resume", "run.ckpt"}).err.find("when model.netlist was a file of 42 bytes"),
            std::string::npos);
  EXPECT_NE(resume({}).err.find(R"(model.name was "circuit", but now it is "harbour")"),
            std::string::npos);
}

// This test and its files never change: they fix the format, the generator and the digest.
TEST_F(Resume, VersionOneFileGivesItsAnswer) {
  const auto kept = [](const std::string& name) {
    return read_file(source_path("tests/checkpoint/version_1/" + name));
  };
  folder_.write("harbour.json", kept("harbour.json"));
  folder_.write("run.ckpt", kept("harbour.ckpt"));
  const std::string lines = kept("lines.txt");
  const auto printed = detail::CheckpointReader(folder_.path("run.ckpt")).header().text.bytes;
  for (const Words& engine : parallel_engines()) {
    folder_.write("lines.txt", lines.substr(0, printed));
    const Finished resumed = resume(engine + Words{"partitions=3", "output.text=lines.txt"});
    EXPECT_EQ(resumed.json()["digest"], "edb7ade25a39e740");
    EXPECT_EQ(resumed.json()["statistics"]["events_committed"], 233);
    EXPECT_EQ(folder_.read("lines.txt"), lines);
    expect_unbroken(resumed);
  }
}

}  // namespace
}  // namespace weft::test

int main(int argc, char** argv) {
  return weft::test::run_tests_or_model<weft::test::harbour::Harbour>(argc, argv);
}
