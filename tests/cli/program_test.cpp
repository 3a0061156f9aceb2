#include <weft/cli.hpp>

#include "cli/command.hpp"
#include "cli/expectations.hpp"
#include "cli/help.hpp"
#include "config/options.hpp"
#include "support/paths.hpp"

namespace weft::cli_test {

TEST(Program, HelpAndTheManualNameEveryCommand) {
  const Finished help = run_weft({"--help"});
  const std::string page = test::read_file(test::source_path("docs/command-line.md"));
  EXPECT_EQ(help.exit_code, 0);
  for (const detail::Command& command : detail::commands()) {
    EXPECT_TRUE(holds(help.out, detail::usage_of(command)));
    EXPECT_TRUE(holds(page, "weft " + command.name));
    EXPECT_TRUE(holds(run_weft({command.name, "--help"}).out, command.summary));
  }
  for (const detail::Option& option : detail::options()) {
    EXPECT_TRUE(holds(help.out, std::string(option.key) + ": "));
  }
  EXPECT_TRUE(run_weft({"--version"}).out.starts_with("weft 0."));
}

TEST(Program, BadUsageExitsWithTwoAndSaysWhatToDo) {
  const std::string config = test::source_path("config/phold.json");
  const std::pair<std::vector<std::string>, std::string> cases[] = {
      {{}, "usage: weft COMMAND"},
      {{"rnu"}, "did you mean run?"},
      {{"a.json"}, "did you mean `weft run a.json`?"},
      {{"run"}, "run needs CONFIG\nusage: weft run CONFIG"},
      {{"run", "absent.json"}, "absent.json: cannot be read"},
      {{"run", config, "--jsno"}, "did you mean --json?"},
      {{"run", config, "--set"}, "'--set' is missing"},
      {{"run", config, "--set", "threads"}, "must be KEY=VALUE"},
      {{"run", config, "--set", "seed=1", "threads=2"}, "each setting needs its own --set"},
      {{"run", config, "--set", "model={}"}, "model.name is required"},
      {{"run", config, "--resume", ""}, "--resume needs FILE"},
      {{"check", config, "--events", ""}, "--events needs N"},
      {{"analyze", config, "--dot", ""}, "--dot needs FILE"},
      {{"sweep", "s.json", "--out", ""}, "--out needs DIR"},
      {{"models", "fold"}, "is not a model of weft"},
  };
  for (const auto& [arguments, message] : cases) {
    const Finished run = run_weft(arguments);
    EXPECT_TRUE(exits(run, 2, message));
    EXPECT_EQ(run.out, "");
  }
}

class Unbuildable : public Model {
  void build(Builder& /*builder*/, Parameters& /*parameters*/) override {
    throw std::logic_error("no");
  }
};

TEST(Program, AUsersModelGetsTheCommandLineUnderItsOwnName) {
  const test::TempFolder folder;
  const auto run = [&](const std::string& name) {
    const std::string config = folder.write("c.json", R"({"model": {"name": ")" + name + "\"}}");
    const char* const arguments[] = {"./a.out", "run", config.c_str()};
    _exit(run_cli<Unbuildable>("mine", 3, arguments));
  };
  EXPECT_EXIT(run("mine"), testing::ExitedWithCode(1), "mine: the model's build failed: no");
  EXPECT_EXIT(run("phold"), testing::ExitedWithCode(2), "is not a model of mine; it has mine");
}

}  // namespace weft::cli_test
