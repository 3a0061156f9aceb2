#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>

#include "cli/expectations.hpp"
#include "study/estimate.hpp"
#include "support/paths.hpp"

namespace weft::sweep_test {

using cli_test::exits;
using cli_test::holds;
using test::Finished;

class Sweep : public testing::Test {
 protected:
  void write_study(const std::string& rest) const {
    folder.write("s.json", R"({"base": {"model": {"name": "phold", "objects": 8}, "end_time": 5},)"
                           "\n" +
                               rest + "}");
  }
  Finished sweep() const {
    return test::run_weft({"sweep", "s.json", "--out", "out"}, folder.path());
  }
  Finished sweep_with_jobs(const std::string& jobs) const {
    return test::run_weft({"sweep", "s.json", "--out", "out", "--jobs", jobs}, folder.path());
  }
  Finished sweep(const std::string& rest) const {
    write_study(rest);
    return sweep();
  }
  Json::Value output() const { return Finished{0, folder.read("out/runs.json"), ""}.json(); }
  std::ptrdiff_t lines_in(const std::string& name) const {
    const std::string text = folder.read(name);
    return std::count(text.begin(), text.end(), '\n');
  }

  const test::TempFolder folder;
};

TEST_F(Sweep, TheGuidesStudyGivesARowForEachRunAndCountsEachSeedOnce) {
  const std::string guide = test::read_file(test::source_path("docs/tuning.md"));
  const std::size_t start = guide.find("```jsonc\n") + 9;
  folder.write("s.json", guide.substr(start, guide.find("```", start) - start));
  const Finished done = sweep();
  ASSERT_TRUE(exits(done, 0, "[12/12]"));
  EXPECT_TRUE(holds(done.out, " is fastest"));
  EXPECT_TRUE(holds(done.out, " the noise"));
  EXPECT_EQ(lines_in("out/runs.csv"), 13);
  EXPECT_TRUE(folder.read("out/runs.csv").starts_with("threads,seed,repeat,status,digest,"));
  EXPECT_TRUE(holds(folder.read("out/runs.csv"), ",results.hops,"));
  EXPECT_TRUE(holds(folder.read("out/report.html"), "Where the time went"));
  EXPECT_TRUE(folder.read("out/rate.svg").starts_with("<svg"));

  const Json::Value json = output();
  Tally hops;
  for (const Json::Value& run : json["runs"]) {
    EXPECT_EQ(run["config"]["threads"], run["vary"]["threads"]);
    if (run["repeat"] == 1 && run["vary"]["threads"] == 1)
      hops.add(run["results"]["hops"].asDouble());
  }
  EXPECT_GT(hops.variance(), 0);
  EXPECT_EQ(json["intervals"][0]["seeds"], 3);
  EXPECT_DOUBLE_EQ(json["intervals"][0]["high"].asDouble(), hops.mean() + detail::margin_of(hops));
}

TEST_F(Sweep, GoesOnAfterARunThatFailsOrTakesTooLong) {
  EXPECT_TRUE(exits(sweep(R"("vary": {"memory_limit_mb": [0.001, 64], "model.objects": [0, 8]},
                             "repeats": 1)"),
                    1, "of 4 runs, 3 failed"));
  const Json::Value runs = output()["runs"];
  EXPECT_TRUE(holds(runs[0]["error"].asString(), "s.json:2: model.objects"));
  EXPECT_TRUE(holds(runs[1]["error"].asString(), "out of memory"));
  EXPECT_EQ(runs[3]["status"], "ok");

  EXPECT_TRUE(exits(sweep(R"("vary": {"end_time": [null], "threads": [1], "seed": [1, 2]},
                             "repeats": 1, "time_limit": 0.1)"),
                    1, "2 passed the time limit"));
  EXPECT_TRUE(holds(folder.read("out/report.html"), "No run finished"));
}

TEST_F(Sweep, ResumesAfterAnInterruptAndALineCutShort) {
  write_study(R"("vary": {"end_time": [5, null]}, "repeats": 1)");
  test::Child child({test::build_path("bin/weft"), "sweep", "s.json", "--out", "out"},
                    folder.path());
  ASSERT_TRUE(child.await("[1/2]"));
  EXPECT_TRUE(exits(sweep(), 2, "another sweep is writing"));
  child.signal(SIGTERM);
  EXPECT_TRUE(exits(child.wait(), 130, "the same command resumes"));
  const Json::Value first = output()["runs"][0];

  folder.write("out/journal.jsonl", folder.read("out/journal.jsonl") + R"({"id": "cut)");
  EXPECT_TRUE(
      exits(sweep(R"("vary": {"end_time": [5, 6]}, "repeats": 1)"), 0, "1 of 2 runs were done"));
  EXPECT_EQ(output()["runs"][0], first);
  EXPECT_TRUE(exits(sweep(), 0, "2 of 2 runs were done"));
}

// The netlist is a pipe, which holds the model in its build.
TEST_F(Sweep, AnInterruptWhileTheFirstModelIsBuiltExitsWith130) {
  const std::string netlist = folder.path("n.bench");
  ASSERT_EQ(mkfifo(netlist.c_str(), 0600), 0);
  folder.write("s.json", R"({"base": {"model": {"name": "circuit", "netlist": "n.bench"}}})");
  test::Child child({test::build_path("bin/weft"), "sweep", "s.json", "--out", "out"},
                    folder.path());
  int writer = -1;  // it opens once the model is reading
  for (int tries = 0; writer < 0 && tries < 6000; ++tries, usleep(10'000)) {
    writer = open(netlist.c_str(), O_WRONLY | O_NONBLOCK);
  }
  child.signal(SIGINT);
  EXPECT_TRUE(exits(child.wait(), 130, "interrupted before the first run"));
  close(writer);
}

TEST_F(Sweep, FailsLoudlyIfDigestsThatShouldAgreeDiffer) {
  ASSERT_EQ(sweep(R"("repeats": 1)").exit_code, 0);
  std::string journal = folder.read("out/journal.jsonl");
  journal.replace(journal.find(output()["runs"][0]["digest"].asString()), 16, 16, '0');
  folder.write("out/journal.jsonl", journal);
  EXPECT_TRUE(exits(sweep(R"("repeats": 2)"), 1, "DIGESTS DIFFER"));
  EXPECT_TRUE(
      holds(folder.read("out/report.html"), "<h1>Runs that should give one answer did not"));
}

TEST_F(Sweep, EachRunHasItsOwnOutputFiles) {
  folder.write("in/c.json", R"({"model": {"name": "phold", "objects": 8}, "end_time": 5,
                                "output": {"result": "r.json", "trace": "t.json"}})");
  folder.write("s.json", R"({"base": "in/c.json", "vary": {"seed": [1, 2]}, "repeats": 1})");
  ASSERT_TRUE(exits(sweep(), 0, "[2/2]"));
  const Json::Value json = output();
  for (const Json::Value& run : json["runs"]) {
    const std::string own = "out/" + run["folder"].asString();
    EXPECT_TRUE(holds(folder.read(own + "/r.json"), run["digest"].asString()));
    EXPECT_TRUE(folder.has(own + "/t.json"));
  }
  EXPECT_FALSE(folder.has("in/r.json"));
}

TEST_F(Sweep, ABadStudyIsRefusedAtItsLineBeforeAnythingIsWritten) {
  const std::pair<std::string, std::string> cases[] = {
      {R"("repeat": 2)", "s.json:2: repeat is not a key of a study; did you mean repeats?"},
      {R"("seeds": 0)", "s.json:2: seeds"},
      {R"("seeds": [1, 2])", "s.json:2: seeds"},
      {R"("seeds": 50000)", "s.json:2: the study has more than 100000 runs"},
      {R"("seeds": 2, "vary": {"seed": [1]})", "s.json:2: seeds and vary.seed"},
      {R"("measure": "hops")", "s.json:2: measure must be a list"},
      {R"("measure": [1])", "s.json:2: each of measure"},
      {R"("measure": ["hops", "hops"])", "s.json:2: measure has hops twice"},
      {R"("repeats": 0)", "s.json:2: repeats"},
      {R"("vary": {"threads": 2})", "s.json:2: vary: threads must be a list"},
      {R"("vary": {"threads": [1, 1]})", "has 1 twice"},
      {R"("vary": {"threads": [1, 0]})", "s.json:2: threads"},
      {R"("vary": {"model.objcts": [1, 2]})", "s.json:2: model.objcts"},
      {R"("vary": {"seed": [1, 2]}, "repeats": 1e5)", "more than 100000 runs"},
  };
  for (const auto& [rest, message] : cases) EXPECT_TRUE(exits(sweep(rest), 2, message));
  EXPECT_FALSE(folder.has("out"));
}

TEST_F(Sweep, RefusesToSetAKeyThatTheStudyVaries) {
  write_study(R"("vary": {"model.remote": [0, 1], "time_warp": [{}]}, "repeats": 1)");
  const auto set = [&](const char* assignment) {
    return test::run_weft({"sweep", "s.json", "--out", "out", "--set", assignment}, folder.path());
  };
  EXPECT_TRUE(
      exits(set("model.remote=0.5"), 2, "varies model.remote; change its list at s.json:2"));
  EXPECT_TRUE(exits(set("time_warp.gvt=pgvt"), 2, "varies time_warp"));
  EXPECT_TRUE(exits(set("model.objects=4"), 0, "[2/2]"));
}

TEST_F(Sweep, PassesOnEachOfTheModelsWarningsOnce) {
  folder.write("n.bench", "OUTPUT(loose)\n");
  folder.write("s.json", R"({"base": {"model": {"name": "circuit", "netlist": "n.bench"}},
                             "vary": {"seed": [1, 2]}, "repeats": 1})");
  const Finished done = sweep();
  EXPECT_TRUE(exits(done, 0, "nothing drives net loose"));
  EXPECT_EQ(done.err.find("warning: "), done.err.rfind("warning: "));
}

TEST_F(Sweep, TheIntervalsOfTheShippedStudyCoverTheFormulaOfMM1) {
  const std::string study = test::source_path("config/studies/mm1-load.json");
  const Finished done = test::run_weft({"sweep", study, "--out", "out"}, folder.path());
  ASSERT_TRUE(exits(done, 0, "[60/60]"));
  EXPECT_TRUE(done.out.starts_with("nodes.queue.mean_response rises with model.nodes.queue."));
  const Json::Value means = output()["means"];
  ASSERT_EQ(means.size(), 12U);
  for (const Json::Value& mean : means) {
    const double load = mean["vary"].begin()->asDouble();
    const double theory = mean["result"] == "nodes.queue.utilization" ? load : load / (1 - load);
    EXPECT_LT(mean["low"].asDouble(), theory) << load;
    EXPECT_GT(mean["high"].asDouble(), theory) << load;
    EXPECT_LT(mean["high"].asDouble() - mean["low"].asDouble(), 0.4 * theory) << load;
  }
  EXPECT_EQ(lines_in("out/means.csv"), 13);
  EXPECT_TRUE(folder.read("out/measure.svg").starts_with("<svg"));
  EXPECT_FALSE(folder.has("out/rate.svg"));
  const std::string page = folder.read("out/report.html");
  EXPECT_TRUE(holds(page, "nodes.queue.mean_response, seed by seed"));
  EXPECT_FALSE(holds(page, "events/s"));
}

TEST_F(Sweep, ASeriesGetsABandThatEndsAtTheResultsInterval) {
  write_study(R"("vary": {"series.every": [1], "model.objects": [4, 8]},
                 "seeds": 3, "measure": ["results.hops"], "repeats": 2)");
  ASSERT_TRUE(exits(sweep(), 0, "[12/12]"));
  const std::string bands = folder.read("out/bands.csv");
  EXPECT_TRUE(
      bands.starts_with("model.objects,result,time,seeds,mean,low,high\n4,results.hops,1,3,"));
  EXPECT_EQ(lines_in("out/bands.csv"), 11);
  const std::string means = folder.read("out/means.csv");
  EXPECT_TRUE(bands.ends_with("8,results.hops,5" + means.substr(means.rfind("hops") + 4)));
  EXPECT_TRUE(holds(folder.read("out/report.html"), "<polygon"));

  std::filesystem::remove_all(folder.path("out/" + output()["runs"][0]["folder"].asString()));
  EXPECT_TRUE(exits(sweep(), 0, "the bands lack 1 of the runs"));
}

TEST_F(Sweep, JobsShareTheMemoryLimitAndChangeNoResult) {
  write_study(R"("vary": {"memory_limit_mb": [90], "model.objects": [4, 8]},
                 "seeds": 3, "measure": ["hops"])");
  ASSERT_TRUE(exits(sweep_with_jobs("3"), 0, "[6/6]"));
  const Json::Value shared = output();
  EXPECT_EQ(shared["runs"][0]["config"]["memory_limit_mb"], 30);
  EXPECT_TRUE(exits(sweep_with_jobs("1"), 0, "6 of 6 runs were done already"));

  folder.write("out/journal.jsonl", "");
  ASSERT_TRUE(exits(sweep_with_jobs("1"), 0, "[6/6]"));
  const Json::Value alone = output();
  EXPECT_EQ(alone["runs"][0]["config"]["memory_limit_mb"], 90);
  EXPECT_EQ(alone["comparisons"].size(), 1U);
  EXPECT_EQ(alone["comparisons"], shared["comparisons"]);
  EXPECT_EQ(alone["means"], shared["means"]);
  for (const char* bad : {"0", "two", "2.5"}) {
    EXPECT_TRUE(exits(sweep_with_jobs(bad), 2, "must be a whole number"));
  }
}

// The first run never ends, so only a second job can finish the other.
TEST_F(Sweep, JobsRunSideBySideAndAnInterruptEndsThemAll) {
  write_study(R"("vary": {"end_time": [null, 5]}, "measure": ["hops"])");
  test::Child child(
      {test::build_path("bin/weft"), "sweep", "s.json", "--out", "out", "--jobs", "2"},
      folder.path());
  ASSERT_TRUE(child.await("[1/2] end_time=5: ok"));
  child.signal(SIGINT);
  EXPECT_TRUE(exits(child.wait(), 130, "interrupted after 1 runs"));
}

TEST_F(Sweep, AMisspeltMeasureIsNamedAndCostsNoRun) {
  const Finished done = sweep(R"("seeds": 2, "measure": ["hosp"])");
  EXPECT_TRUE(exits(done, 2, "s.json:2: measure: no run has a number hosp; did you mean hops?"));
  EXPECT_TRUE(holds(done.err, "warning: the first run has no number hosp"));
  EXPECT_TRUE(exits(sweep(R"("seeds": 2, "measure": ["results.hops"])"), 0, "2 of 2 runs were"));
}

// What reads a key of `old` finds a value of the same kind in `now`.
void expect_same_layout(const Json::Value& old, const Json::Value& now, const std::string& path) {
  ASSERT_TRUE(old.isNumeric() ? now.isNumeric() : old.type() == now.type()) << path;
  if (old.isArray()) {
    ASSERT_EQ(old.size(), now.size()) << path;
    for (Json::ArrayIndex i = 0; i < old.size(); ++i) expect_same_layout(old[i], now[i], path);
  } else if (old.isObject()) {
    for (const std::string& name : old.getMemberNames()) {
      ASSERT_TRUE(now.isMember(name)) << path << "." << name;
      expect_same_layout(old[name], now[name], fmt::format("{}.{}", path, name));
    }
  }
}

// Release 0.1.0 wrote the files of version_1/.
TEST_F(Sweep, AFolderOfVersion1OpensAndItsRunsJsonKeepsEveryKey) {
  const auto stored = [](const std::string& name) {
    return test::read_file(test::source_path("tests/study/version_1/" + name));
  };
  folder.write("s.json", stored("study.json"));
  folder.write("out/runs.json", stored("runs.json"));
  folder.write("out/journal.jsonl", stored("journal.jsonl"));
  const Json::Value old = output();
  ASSERT_TRUE(exits(sweep(), 0, "[2/2]"));
  const Json::Value now = output();
  expect_same_layout(old, now, "runs.json");
  EXPECT_EQ(now["format"], 1);
  EXPECT_NEAR(now["intervals"][0]["high"].asDouble(), old["intervals"][0]["high"].asDouble(), 1e-3);
  for (const char* key : {"vary", "digest", "results"}) {
    EXPECT_EQ(now["runs"][1][key], old["runs"][1][key]);
  }
}

TEST_F(Sweep, ABrowserDrawsThePlotsAndShowsNamesAsText) {
  const Finished found = test::Child({"sh", "-c", "command -v chromium"}).wait();
  if (found.exit_code != 0) GTEST_SKIP() << "chromium is not installed";
  ASSERT_EQ(sweep(R"("title": "<i>a & b</i>", "repeats": 2,
      "vary": {"threads": [1, 2], "output.text": ["<i>.txt", "b.txt"]})")
                .exit_code,
            0);
  folder.write("seen.html", folder.read("out/report.html") + R"(<script>
      const shown = (what) => [...document.querySelectorAll(what)]
          .filter((node) => node.getBoundingClientRect().width > 1).length;
      document.body.textContent = `${shown('svg')} plots, ${shown('circle')} dots, ${shown('i')}` +
          ` tags, ${document.querySelector('header').textContent}`;</script>)");
  std::vector<std::string> command = {"chromium",
                                      "--headless",
                                      "--disable-gpu",
                                      "--disable-quic",
                                      "--no-first-run",
                                      "--disable-background-networking",
                                      "--disable-component-update",
                                      "--disable-sync",
                                      "--user-data-dir=" + folder.path("browser"),
                                      "--dump-dom",
                                      "file://" + folder.path("seen.html")};
  if (geteuid() == 0) command.emplace_back("--no-sandbox");
  EXPECT_TRUE(holds(test::Child(command).wait().out,
                    "10 plots, 32 dots, 0 tags, &lt;i&gt;a &amp; b&lt;/i&gt;"));
}

}  // namespace weft::sweep_test
