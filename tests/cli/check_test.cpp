#include <csignal>
#include <filesystem>
#include <list>

#include <weft/weft.hpp>

#include "cli/expectations.hpp"
#include "support/paths.hpp"

namespace weft::cli_test {

TEST(Check, PassesEveryBundledConfig) {
  std::list<std::pair<std::string, test::Child>>
      checks;  // side by side, as each waits for the clock
  for (const auto& file :
       std::filesystem::recursive_directory_iterator(test::source_path("config"))) {
    const std::string path = file.path();
    if (!path.ends_with(".json") || holds(test::read_file(path), "\"vary\"")) continue;
    std::vector<std::string> command = {test::build_path("bin/weft"), "check", path, "--events",
                                        "2e4"};
    if (path.ends_with("/epidemic.json"))
      command.insert(command.end(), {"--set", "model.people=2000"});
    checks.emplace_back(std::piecewise_construct, std::tuple(path), std::tuple(command));
  }
  EXPECT_GT(checks.size(), 20);
  for (auto& [path, child] : checks) {
    const Finished check = child.wait();
    EXPECT_EQ(check.exit_code, 0) << path << '\n' << check.err;
    EXPECT_TRUE(check.out.starts_with("check passed: no difference in ")) << path;
  }
}

TEST(Check, SaysHowMuchItChecked) {
  const std::string config = test::source_path("config/phold.json");
  const Json::Value run = run_weft({"run", config, "--set", "end_time=1", "--json"}).json();
  const Finished check = run_weft({"check", config, "--set", "end_time=1"});
  EXPECT_TRUE(
      holds(check.out, run["statistics"]["events_committed"].asString() + " events of 1024"));
  EXPECT_TRUE(holds(check.out, "reached end_time"));
  for (const char* count : {"0", "1.5", "many", "1e30"}) {
    EXPECT_TRUE(exits(run_weft({"check", config, "--events", count}), 2, "must be a whole number"));
  }
}

TEST(Check, AnInterruptSaysHowFarItGot) {
  test::Child child({test::build_path("bin/weft"), "check", test::source_path("config/phold.json"),
                     "--set", "end_time=1e9"});
  ASSERT_TRUE(child.await("checking phold"));
  child.signal(SIGINT);
  const Finished check = child.wait();
  EXPECT_EQ(check.exit_code, 130);
  EXPECT_TRUE(holds(check.out, "check unfinished: no difference in "));
}

class Forgetful : public Model {
  struct Counter : SimulationObject {
    void initialize(Context& context) override { context.print("{}", ++calls); }
    void execute(Context& /*context*/, const Event& /*event*/) override {}
    int calls = 0;
  };
  void build(Builder& builder, Parameters& /*parameters*/) override {
    builder.add(1, [](ObjectId) { return Counter(); });
  }
};

TEST(Check, AUsersModelThatBreaksARuleExitsWithOne) {
  const test::TempFolder folder;
  const std::string config = folder.write("c.json", R"({"model": {"name": "mine"}})");
  const char* const arguments[] = {"./a.out", "check", config.c_str()};
  EXPECT_EXIT(_exit(run_cli<Forgetful>("mine", 3, arguments)), testing::ExitedWithCode(1),
              "mine: check failed: object 0, in initialize");
}

}  // namespace weft::cli_test
