// The series, the tables and the event log are part of the answer.
#include <filesystem>

#include "job/depots.hpp"
#include "support/paths.hpp"

namespace weft::test::same_files {

class SameFiles : public testing::Test {
 protected:
  SameFiles() {
    const DepotRuns sequential;
    sequential.run();
    expected_ = sequential.files();
  }

  const DepotRuns runs_;
  const std::string checkpoint_ = runs_.folder.path("k");
  std::string expected_;
};

TEST_F(SameFiles, OnEveryEngine) {
  EXPECT_GT(lines_in(expected_).size(), 250U);
  for (const char* engine :
       {"time-warp", "null-message", "deadlock-recovery", "conditional-event"}) {
    const DepotRuns runs;
    runs.run({{"engine", engine}, {"threads", "2"}, {"partitions", "3"}, {"audit", "true"}});
    EXPECT_EQ(runs.files(), expected_) << engine;
  }
}

TEST_F(SameFiles, UnderRollbacksAndMoves) {
  double rollbacks = 0;
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    const DepotRuns runs;
    rollbacks += runs.run_seeded({{"engine", "time-warp"},
                                  {"threads", "4"},
                                  {"adapt", seed % 2 == 0 ? "true" : "false"},
                                  {"time_warp.cancellation", seed % 3 == 0 ? "lazy" : "aggressive"},
                                  {"time_warp.state_period", "3"},
                                  {"audit", "true"}},
                                 seed);
    EXPECT_EQ(runs.files(), expected_) << "seed " << seed;
  }
  EXPECT_GT(rollbacks, 0);
}

TEST_F(SameFiles, OnSeveralRanksAndFromTheirCheckpoint) {
  Overrides settings{{"engine", "time-warp"},
                     {"threads", "1"},
                     {"partitions", "2"},
                     {"end_time", "4"},
                     {"checkpoint.file", checkpoint_}};
  ASSERT_EQ(runs_.run_on_ranks(2, settings), "");
  settings["end_time"] = "10";
  ASSERT_EQ(runs_.run_on_ranks(3, settings, /*resumes=*/true), "");
  EXPECT_EQ(runs_.files(), expected_);
}

// 2.1 is the time of a sample, and a column is added after time 5.
TEST_F(SameFiles, AcrossCheckpoints) {
  std::string resume;
  for (const char* end : {"0.3", "2.1", "4", "6", "10"}) {
    runs_
        .simulation(
            {{"end_time", end}, {"checkpoint.file", checkpoint_}, {"checkpoint.every", "1"}})
        .resume(std::exchange(resume, checkpoint_))
        .run<Depots>();
  }
  EXPECT_EQ(runs_.files(), expected_);
}

TEST_F(SameFiles, FromACheckpointThatTheFilesHaveGrownPast) {
  runs_.run({{"end_time", "3"}, {"checkpoint.file", checkpoint_}});
  runs_.simulation({{"end_time", "20"}}).resume(checkpoint_).run<Depots>();
  runs_.simulation().resume(checkpoint_).run<Depots>();
  EXPECT_EQ(runs_.files(), expected_);

  const DepotRuns shorter;
  shorter.run({{"end_time", "3"}});
  runs_.simulation({{"end_time", "3"}}).resume(checkpoint_).run<Depots>();
  EXPECT_EQ(runs_.files(), shorter.files());
}

TEST_F(SameFiles, AfterARunThatHadDrained) {
  for (const char* end : {"10", "null"}) {
    const DepotRuns whole;
    whole.run({{"model.last", "2"}, {"end_time", end}});
    runs_.run({{"model.last", "2"}, {"end_time", end}, {"checkpoint.file", checkpoint_}});
    runs_.simulation({{"model.last", "2"}, {"end_time", end}}).resume(checkpoint_).run<Depots>();
    EXPECT_EQ(runs_.files(), whole.files()) << end;
  }
}

TEST_F(SameFiles, AResumedRunRefusesAFileThatHasChanged) {
  runs_.run({{"end_time", "3"}, {"checkpoint.file", checkpoint_}});
  const std::string before = runs_.files();
  for (const char* name : {"series.csv", "events.jsonl", "tables/hops.csv"}) {
    const std::string good = runs_.folder.read(name);
    std::string bad = good;
    bad[bad.find('1', bad.find('\n'))] = '2';
    runs_.folder.write(name, bad);
    EXPECT_TRUE(has_part(refusal_of([&] { runs_.simulation().resume(checkpoint_).run<Depots>(); }),
                         std::string(name) + " does not start with the "));
    runs_.folder.write(name, good);
    EXPECT_EQ(runs_.files(), before);
  }
}

// The files in version_2 never change. They are those of a run with an end_time of 2.1.
TEST_F(SameFiles, FromAStoredCheckpointOfVersionTwo) {
  std::filesystem::copy(source_path("tests/job/version_2"), runs_.folder.path(),
                        std::filesystem::copy_options::recursive);
  const RunResult result = runs_.simulation({{"engine", "time-warp"}, {"partitions", "3"}})
                               .resume(runs_.folder.path("depots.ckpt"))
                               .run<Depots>();
  EXPECT_GT(result.number("statistics.events_resumed"), 0);
  EXPECT_EQ(runs_.files(), expected_);
}

TEST_F(SameFiles, OnlyACheckpointWithSuchFilesIsOfVersionTwo) {
  runs_.run({{"checkpoint.file", checkpoint_}});
  EXPECT_EQ(runs_.folder.read("k")[8], 2);
  runs_.run({{"checkpoint.file", checkpoint_}, {"series", "{}"}, {"output", "{}"}});
  EXPECT_EQ(runs_.folder.read("k")[8], 1);
}

}  // namespace weft::test::same_files
