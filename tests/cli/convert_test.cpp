#include "cli/expectations.hpp"
#include "config/json_text.hpp"
#include "support/paths.hpp"

namespace weft::cli_test {

Finished convert(const std::string& text) {
  const test::TempFolder folder;
  folder.write("w.json", text);
  return run_weft({"convert", "w.json"}, folder.path());
}

TEST(Convert, WarpedSettingsAreCarriedOverOrNamed) {
  const Finished run = convert(R"({"Simulation": "ThreadedTimeWarp", "TimeWarp": {
    "ThreadControl": {"WorkerThreadCount": 6, "SyncMechanism": "Mutex"},
    "StateManager": {"Type": "Adaptive", "Period": 3}, "OutputManager": {"Type": "LAZY"},
    "GVTManager": {"Type": "Other", "Period": 50}, "Partitioner": {"Type": "Greedy"}}})");
  EXPECT_EQ(detail::format_json_line(run.json()),
            R"({"engine": "time-warp", "model": {"name": "phold"}, "partitioner": "block", )"
            R"("threads": 6, "time_warp": {"cancellation": "lazy", "gvt_period": 50, )"
            R"("state_period": "adaptive"}})");
  EXPECT_EQ(run.err,
            "w.json:2: TimeWarp.ThreadControl.SyncMechanism = \"Mutex\" has no counterpart\n"
            "w.json:3: TimeWarp.StateManager.Period = 3 has no counterpart\n"
            "w.json:4: TimeWarp.GVTManager.Type = \"Other\" has no counterpart\n"
            "w.json: names no model and no end time; set model and end_time in the new config\n");
}

TEST(Convert, Warped2SettingsAreCarriedOverOrNamed) {
  const Finished run = convert(R"({"max-sim-time": 90, "time-warp": {"worker-threads": 3,
    "gvt-calculation": {"period": 1000}, "state-saving": {"type": "periodic", "period": 4}}})");
  EXPECT_EQ(detail::format_json_line(run.json()),
            R"({"end_time": 91, "model": {"name": "phold"}, "threads": 3, )"
            R"("time_warp": {"state_period": 4}})");
  EXPECT_TRUE(holds(run.err, "gvt-calculation.period = 1000 has no counterpart; it counts milli"));
}

TEST(Convert, NumbersThatCountDifferentlyAreChangedWithANote) {
  const Finished warped = convert(R"({"TimeWarp": {"StateManager": {"Period": 10}}})");
  EXPECT_EQ(warped.json()["time_warp"]["state_period"], 11);
  EXPECT_TRUE(holds(warped.err, "Period = 10 becomes time_warp.state_period = 11, since"));
  EXPECT_TRUE(holds(convert(R"({"max-sim-time": 5})").err, "= 5 becomes end_time = 6, since"));
}

TEST(Convert, TheClassicFormatIsReadWithItsLines) {
  const Finished run = convert(
      "# mine\r\nSimulation : TimeWarp  # one thread\r\nTimeWarp\r\n{\r\n"
      "  StateManager { Period: 10 }\r\n  Nodes : a, \"b\"\r\n}");
  EXPECT_EQ(detail::format_json_line(run.json()),
            R"({"engine": "time-warp", "model": {"name": "phold"}, "threads": 1, )"
            R"("time_warp": {"state_period": 11}})");
  EXPECT_TRUE(holds(run.err, R"(w.json:6: TimeWarp.Nodes = "a, \"b\"" has no counterpart)"));
  EXPECT_TRUE(exits(convert("A : 1\nTimeWarp {\n"), 2, "w.json:2: this section is never closed"));
  EXPECT_TRUE(exits(convert("A : 1\n}"), 2, "w.json:2: this } closes no section"));
  EXPECT_TRUE(exits(convert("A : 1\n\nB = 2"), 2, "w.json:3: a line of a classic WARPED config"));
}

TEST(Convert, BadValuesAndOtherFilesAreRefused) {
  EXPECT_TRUE(exits(convert(R"({"max-sim-time": "soon"})"), 2, "w.json:1: max-sim-time must be"));
  EXPECT_TRUE(exits(convert(R"({"model": {}})"), 2, "is not a config of WARPED or warped2"));
}

TEST(Convert, PublishedConfigsPointToConvertAndThenRun) {
  const std::string configs = test::shared_path("data/warped-configs/");
  if (configs.empty()) GTEST_SKIP() << "the published configs are absent";
  const test::TempFolder folder;
  for (const char* name :
       {"warped-models_parallel.json", "warped-models_sequential.json", "warped2_default.json"}) {
    EXPECT_TRUE(exits(run_weft({"run", configs + name}), 2, "`weft convert "));
    const Finished converted = run_weft({"convert", configs + name});
    EXPECT_TRUE(exits(converted, 0, "has no counterpart"));
    const Finished run =
        run_weft({"run", folder.write(name, converted.out), "--set", "end_time=1"});
    EXPECT_TRUE(holds(run.out, "reached end_time")) << run.err;
  }
}

}  // namespace weft::cli_test
