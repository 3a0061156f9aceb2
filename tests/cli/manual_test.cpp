// What README.md and docs/ show must work. tests/packaging builds and runs the tutorial.
#include <filesystem>
#include <set>
#include <sstream>

#include <weft/weft.hpp>

#include "cli/expectations.hpp"
#include "support/paths.hpp"

namespace weft::cli_test {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> manual_pages() {
  std::vector<fs::path> pages = {test::source_path("README.md")};
  for (const auto& file : fs::recursive_directory_iterator(test::source_path("docs"))) {
    if (file.path().extension() == ".md") pages.push_back(file.path());
  }
  return pages;
}

// The words of each line of the page, up to a comment.
std::vector<std::vector<std::string>> words_by_line(const fs::path& page) {
  std::vector<std::vector<std::string>> lines;
  std::istringstream text(test::read_file(page));
  for (std::string line; std::getline(text, line);) {
    std::istringstream words(line);
    lines.emplace_back();
    for (std::string word; words >> word && word != "#";) lines.back().push_back(word);
  }
  return lines;
}

TEST(Manual, EveryCommandOnAShippedConfigWorks) {
  // The script builds in build/, so a build elsewhere runs its own program.
  std::error_code no_such_folder;
  const bool has_script =
      fs::equivalent(test::build_path("."), test::source_path("build"), no_such_folder);
  std::multiset<std::string> commands;  // by the name of their page
  for (const fs::path& page : manual_pages()) {
    const test::TempFolder folder;
    fs::create_directory_symlink(test::source_path("config"), folder.path("config"));
    for (std::vector<std::string> words : words_by_line(page)) {
      if (words.size() < 3 || (words[0] != "weft" && words[0] != "tools/weft")) continue;
      if (!words[2].starts_with("config/")) continue;
      SCOPED_TRACE(page.string() + ": " + words[1] + " " + words[2]);
      words[0] = words[0] == "tools/weft" && has_script ? test::source_path(words[0])
                                                        : test::build_path("bin/weft");
      if (words[1] == "sweep") words.insert(words.end(), {"--set", "end_time=2"});
      if (words[1] == "tune") words.insert(words.end(), {"--budget", "2"});
      EXPECT_TRUE(exits(test::Child(words, folder.path()).wait(), 0, ""));
      commands.insert(page.stem());
    }
  }
  EXPECT_GE(commands.size(), 20U);
  for (const char* page :
       {"README", "analyze", "checking", "checkpoints", "conservative", "partitioning"}) {
    EXPECT_TRUE(commands.contains(page)) << page;
  }
}

TEST(Manual, EveryLinkLeadsToAFileAndTheReadmeToEveryPage) {
  const std::string readme = test::read_file(test::source_path("README.md"));
  for (const fs::path& page : manual_pages()) {
    const std::string name = fs::relative(page, test::source_path("."));
    if (name != "README.md") {
      EXPECT_TRUE(holds(readme, "](" + name + ")"));
    }
    const std::string text = test::read_file(page);
    for (auto at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
      const std::string link = text.substr(at + 2, text.find_first_of("#) ", at) - at - 2);
      if (link.starts_with("https:") || link.starts_with("std::") || link.starts_with("weft::"))
        continue;
      EXPECT_TRUE(fs::exists(page.parent_path() / link)) << name << " links to " << link;
    }
  }
}

TEST(Manual, TheBenchmarkPrintsRatios) {
  const Finished done =
      test::Child({"python3", test::source_path("tools/bench/compare.py"), "remote", "--rounds",
                   "1", "--predict", "--set", "end_time=50", "--bin", test::build_path("bin")})
          .wait();
  EXPECT_TRUE(exits(done, 0, ""));
  for (const char* part : {"  textbook", "  default", "  predicted", "\nremote "}) {
    EXPECT_TRUE(holds(done.out, part));
  }
}

class Relay : public Model {
  struct Baton : EventOf<Baton> {};
  struct Runner : SimulationObject {
    void initialize(Context& context) override { context.send(0, 99, Baton{}); }
    void execute(Context& context, const Event& /*event*/) override { context.print("handed on"); }
    void finalize(Results& results) const override { results.add("handoffs", 1); }
  };

  void build(Builder& builder, Parameters& /*parameters*/) override {
    builder.add(1, [](ObjectId) { return Runner(); });
  }
};

// clang-format off
void library_example() {
auto simulation = weft::Simulation::from_json(R"({"end_time": 100})");  // or from_file(path)
simulation.set("threads", 2).on_line([](std::string_view line) { fmt::print("{}\n", line); });
const weft::RunResult result = simulation.run<Relay>();
fmt::print("{} {}\n", result.digest(), result.number("results.handoffs"));
}
// clang-format on

TEST(Manual, TheLibraryExampleRuns) {
  const std::string page = test::read_file(test::source_path("docs/command-line.md"));
  const std::size_t start = page.find("```cpp\n") + 7;
  EXPECT_TRUE(holds(test::read_file(test::source_path("tests/cli/manual_test.cpp")),
                    page.substr(start, page.find("```", start) - start)));
  testing::internal::CaptureStdout();
  library_example();
  const std::string printed = testing::internal::GetCapturedStdout();
  EXPECT_TRUE(printed.starts_with("handed on\n") && printed.ends_with(" 1\n")) << printed;
}

}  // namespace
}  // namespace weft::cli_test
