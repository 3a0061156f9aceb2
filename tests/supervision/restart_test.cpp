#include "cli/supervision/restart.hpp"

#include <csignal>

#include "supervision/trouble_runs.hpp"

namespace weft::cli_test {

class Restart : public TroubleRuns {
 protected:
  // By this time, hundreds of kilobytes of lines have committed and been written.
  const std::string late_ = "model.from=3000 end_time=3020 ";
};

TEST_F(Restart, ACrashThatSpeculationCausedGivesAWarningAndTheSequentialAnswer) {
  for (const std::string fault : {"abort", "segfault", "overflow"}) {
    const Finished run = shell("RUN model.warns=true model.fault=" + fault);
    EXPECT_TRUE(is_sequential(run, "model.fault=" + fault));
    EXPECT_TRUE(holds(run.err,
                      "warning: object 0 (room 0), at time 50, on an event of type Tick from "
                      "object 0: crashed with SIG"));
    EXPECT_TRUE(holds(run.err, "ran early"));
    EXPECT_TRUE(holds(run.err, "from the start, and no longer speculates on this object"));
    EXPECT_EQ(occurrences(run.err, "crashed with"), 1);
    EXPECT_EQ(occurrences(run.err, "the model warns"), 1);
  }
}

TEST_F(Restart, NoLineIsWrittenTwiceOrLost) {
  const Finished piped = shell("RUN " + late_ + "output.text=t 2>&1 | cat");
  const std::size_t warning = piped.out.find("warning: ");
  ASSERT_NE(warning, std::string::npos);
  EXPECT_GT(warning, 60'000U);

  const Finished run = shell("RUN " + late_ + "output.text=t | cat");
  EXPECT_TRUE(is_sequential(run, late_ + "output.text=s"));
  EXPECT_TRUE(folder_.read("t") == folder_.read("s"));
}

TEST_F(Restart, TheRunGoesOnFromItsLastCheckpoint) {
  const std::string saving = "checkpoint.file=k checkpoint.every=2000 ";
  const Finished run = shell("RUN " + late_ + saving + "output.text=t output.result=r");
  EXPECT_TRUE(is_sequential(run, late_ + "output.text=s"));
  EXPECT_TRUE(holds(run.err, "goes on from its last checkpoint"));
  EXPECT_TRUE(folder_.read("t") == folder_.read("s"));
  const Json::Value statistics = shell("cat r").json()["statistics"];
  EXPECT_EQ(statistics["events_resumed"], 1999 + 8 * 2000);
  EXPECT_EQ(statistics["restarts"], 1);

  // What an earlier run has left in checkpoint.file is no place to go on from.
  EXPECT_TRUE(is_sequential(shell("RUN checkpoint.file=k"), ""));
}

TEST_F(Restart, TheSeriesAndTheEventLogAreThoseOfAnUnbrokenRun) {
  for (const std::string saving : {"", "checkpoint.file=k checkpoint.every=20 "}) {
    const Finished run = shell("RUN " + saving + "series.every=7 series.file=t output.events=te");
    EXPECT_TRUE(holds(run.err, saving.empty() ? "from the start" : "from its last checkpoint"));
    EXPECT_TRUE(is_sequential(run, "series.every=7 series.file=s output.events=se"));
    EXPECT_EQ(occurrences(folder_.read("t"), "\n"), 15);
    EXPECT_EQ(folder_.read("t"), folder_.read("s"));
    EXPECT_TRUE(folder_.read("te") == folder_.read("se"));
  }
}

TEST_F(Restart, AResumedRunGoesOnFromWhatItResumed) {
  ASSERT_EQ(shell("RUN end_time=20 checkpoint.file=k output.text=t").exit_code, 0);
  const Finished run = shell("RUN output.text=t --resume k");
  EXPECT_TRUE(exits(run, 0, "goes on from its last checkpoint"));
  EXPECT_TRUE(run.out.starts_with("20 0."));
  shell("RUN engine=sequential output.text=s");
  EXPECT_TRUE(folder_.read("t") == folder_.read("s"));
}

TEST_F(Restart, TheConfigAndTheOutputsMayBePipes) {
  const Finished run =
      shell("mkfifo p; cat p >t & cat c.json | CONFIG=- RUN " + late_ + "output.text=p && wait");
  EXPECT_TRUE(holds(run.err, "goes on from the start"));
  EXPECT_TRUE(is_sequential(run, late_ + "output.text=s"));
  EXPECT_TRUE(folder_.read("t") == folder_.read("s"));
}

TEST_F(Restart, ACrashOutsideAHandlerMakesTheRunSequential) {
  const Finished run = shell("RUN model.fault=spoil");
  EXPECT_TRUE(holds(run.err, "outside any handler"));
  EXPECT_TRUE(holds(run.err, "on the sequential engine"));
  EXPECT_TRUE(is_sequential(run, "model.fault=spoil"));
}

TEST_F(Restart, CrashesInManyObjectsEndInTheSequentialAnswer) {
  const Finished run = shell("RUN model.rooms=6 partitions=7");
  EXPECT_TRUE(is_sequential(run, "model.rooms=6"));
  EXPECT_TRUE(holds(run.err, "on the sequential engine"));
  EXPECT_LE(occurrences(run.err, "warning: "), 4);
}

TEST_F(Restart, ARunThatCannotBeRepeatedSaysWhatToSet) {
  const Finished guarded = shell("RUN model.guarded=true");
  EXPECT_TRUE(exits(guarded, -SIGABRT, "objects whose events must not run twice"));
  EXPECT_TRUE(holds(guarded.err, "--set engine=conditional-event"));
  EXPECT_TRUE(is_sequential(shell("RUN model.guarded=true engine=conditional-event"), ""));
  EXPECT_TRUE(exits(shell("RUN model.input=/dev/stdin < <(echo)"), -SIGABRT,
                    "model.input is a pipe or a device"));
}

TEST_F(Restart, AnInputThatHasChangedEndsTheRun) {
  folder_.write("input.txt", "contents");
  EXPECT_TRUE(exits(shell("RUN model.input=input.txt model.fault=rewrite output.result=r"), 1,
                    "an input file has changed"));
  EXPECT_FALSE(folder_.has("r"));
}

TEST(RestartRecord, ThreeObjectsWaitBeforeTheRunIsSequential) {
  detail::RestartRecord record;
  for (const ObjectId object : {7U, 0U, 3U}) record.blame(object);
  EXPECT_FALSE(record.is_sequential);
  EXPECT_EQ(record.waiting_objects, (std::array<ObjectId, 3>{7, 0, 3}));
  record.blame(9);
  EXPECT_TRUE(record.is_sequential);
  EXPECT_EQ(record.restarts, 4U);

  detail::RestartRecord repeated;
  repeated.blame(7);
  repeated.blame(7);
  EXPECT_TRUE(repeated.is_sequential);
}

}  // namespace weft::cli_test
