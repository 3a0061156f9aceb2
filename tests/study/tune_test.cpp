#include "cli/expectations.hpp"

namespace weft::tune_test {

using cli_test::exits;
using cli_test::holds;
using test::Finished;
using test::run_weft;

// Which settings win depends on the machine; that the answer stays the same does not.
TEST(Tune, WritesAConfigThatGivesTheSameAnswerAndWritesNothingElse) {
  const test::TempFolder folder;
  folder.write("in/c.json", R"({"model": {"name": "phold", "objects": 8}, "end_time": 10,
                                "seed": 7, "output": {"text": "lines.txt"}})");
  const Finished tuned =
      run_weft({"tune", "in/c.json", "--budget", "20", "--out", "best.json"}, folder.path());
  ASSERT_TRUE(exits(tuned, 0, "engine=sequential"));
  EXPECT_TRUE(holds(tuned.out, "config as given"));
  EXPECT_FALSE(holds(tuned.out, "too little"));
  EXPECT_FALSE(folder.has("in/lines.txt"));
  const Json::Value best = run_weft({"run", "best.json", "--json"}, folder.path()).json();
  EXPECT_TRUE(folder.has("in/lines.txt"));
  EXPECT_EQ(best["digest"],
            run_weft({"run", "in/c.json", "--json"}, folder.path()).json()["digest"]);
}

// Ten events for each object would take longer than the whole budget.
TEST(Tune, SaysWhenItsRunsCoverTooLittleOfTheModel) {
  const test::TempFolder folder;
  const std::string config = folder.write("c.json", R"({"end_time": 1000, "engine": "sequential",
      "model": {"name": "phold", "objects": 10000, "events_per_object": 1, "work_ns": 5e4}})");
  const Finished tuned = run_weft({"tune", config, "--budget", "4"});
  EXPECT_TRUE(exits(tuned, 0, " of 1000: "));
  EXPECT_TRUE(holds(tuned.err, "events of 10000 objects.\nThat is too little"));
}

TEST(Tune, PassesOnTheModelsWarnings) {
  const test::TempFolder folder;
  folder.write("n.bench", "OUTPUT(loose)\n");
  const std::string config =
      folder.write("c.json", R"({"model": {"name": "circuit", "netlist": "n.bench"}})");
  EXPECT_TRUE(holds(run_weft({"tune", config, "--budget", "1"}).err, "nothing drives net loose"));
}

TEST(Tune, SaysWhyItCannotTune) {
  const test::TempFolder folder;
  const std::string config = folder.write("c.json", R"({"model": {"name": "phold"}})");
  EXPECT_TRUE(exits(run_weft({"tune", config, "--budget", "soon"}), 2, "a number of seconds"));
  EXPECT_TRUE(exits(run_weft({"tune", config, "--out", config}), 2, "same file as the config"));
  EXPECT_TRUE(exits(run_weft({"tune", config, "--set", "end_time=0"}), 1, "nothing to tune"));
  EXPECT_TRUE(
      exits(run_weft({"tune", config, "--set", "memory_limit_mb=0.01"}), 1, "out of memory"));
}

}  // namespace weft::tune_test
