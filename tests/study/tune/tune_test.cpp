#include "cli/expectations.hpp"
#include "study/tune/tuner.hpp"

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

// How far real runs get depends on the machine, so the figures are given.
TEST(Tune, SaysWhenItsRunsCoverTooLittleOfTheModel) {
  const std::string little = detail::coverage_caveat(2, 1000, 99'999, 10'000);
  EXPECT_TRUE(holds(little, "up to 2 of 1000: "));
  EXPECT_TRUE(holds(little, "events of 10000 objects.\nThat is too little"));
  const std::string enough = detail::coverage_caveat(20, never, 100'000, 10'000);
  EXPECT_TRUE(holds(enough, "up to 20: "));
  EXPECT_FALSE(holds(enough, "too little"));
  EXPECT_EQ(detail::coverage_caveat(1000, 1000, 5, 10'000), "");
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
