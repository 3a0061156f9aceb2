#include "config/config.hpp"

#include <locale>
#include <string>
#include <utility>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "base/machine.hpp"
#include "config/json_text.hpp"
#include "config/options.hpp"
#include "support/paths.hpp"
#include "support/refusal.hpp"
#include "support/temp_folder.hpp"

namespace weft::detail::config_test {

using test::refusal_of;
using Cases = std::initializer_list<std::pair<std::string, std::string>>;

Document document_of(const std::string& text) { return Document::from_text("c.json", text, "dir"); }
Config config_of(const std::string& text) { return read_config(document_of(text)); }

void expect_refusals(Cases cases) {
  for (const auto& each : cases) EXPECT_EQ(refusal_of([&] { config_of(each.first); }), each.second);
}

TEST(Config, DefaultsComeFromTheMachine) {
  const Settings settings = config_of("{}").settings;
  EXPECT_EQ(settings.end_time, never);
  EXPECT_EQ(settings.threads, usable_cores());
  EXPECT_EQ(settings.partitions, settings.threads);
  EXPECT_NEAR(static_cast<double>(settings.memory_limit_bytes),
              0.5 * static_cast<double>(usable_memory_bytes()), 2 << 20);
  EXPECT_EQ(config_of(R"({"threads": 7})").settings.partitions, 7U);
}

TEST(Config, NoLocaleChangesWhatIsReadOrWritten) {
  struct Continental : std::numpunct<char> {
    explicit Continental(char thousands) : separator(thousands) {}
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return separator; }
    std::string do_grouping() const override { return "\3"; }
    char separator;
  };
  const std::string text =
      R"({"a": [0.125, 1.5, -1234.5678, 2.5e-07, 1234567, 1e+30], "b": "1.5"})";
  for (const char thousands : {'.', ' '}) {
    const std::locale before = std::locale::global({std::locale(), new Continental(thousands)});
    std::string written;
    EXPECT_NO_THROW(written = format_json_line(document_of(text).root()));
    const std::size_t peak = peak_resident_bytes();
    std::locale::global(before);
    EXPECT_EQ(written, text);
    EXPECT_GT(peak, 0U);
  }
}

TEST(Config, EverySettingReachesItsFieldAndComesBackAsGiven) {
  const std::string text = R"({
    "end_time": 10.5, "seed": 18446744073709551615, "engine": "conditional-event", "threads": 3,
    "partitions": 5, "partitioner": "profile", "memory_limit_mb": 0.5, "audit": true,
    "max_wall_seconds": 60, "adapt": true,
    "time_resolution": 1e-9,
    "time_warp": {"gvt": "pgvt", "gvt_period": 9, "state_period": 7, "cancellation": "dynamic",
                  "window": "unbounded"},
    "null_message": {"policy": "demand", "channel_capacity": 4},
    "checkpoint": {"file": "/c", "every": 2},
    "series": {"every": 3, "file": "/s"},
    "output": {"text": "/t", "result": "/r", "report": "/p", "trace": "/e", "time_split": true,
               "tables": "/b", "events": "/v", "events_of": [2, 4], "events_from": 1,
               "events_until": 8}})";
  const Config config = config_of(text);
  const Settings& settings = config.settings;
  EXPECT_EQ(settings.seed, UINT64_MAX);
  EXPECT_EQ(settings.time_resolution, 1e-9);
  EXPECT_EQ(settings.engine, "conditional-event");
  EXPECT_EQ(settings.partitioner, "profile");
  EXPECT_EQ(settings.memory_limit_bytes, 1U << 19);
  EXPECT_EQ(settings.time_warp.gvt, "pgvt");
  EXPECT_EQ(settings.time_warp.gvt_period, 9U);
  EXPECT_EQ(settings.time_warp.state_period, 7U);
  EXPECT_EQ(settings.time_warp.cancellation, "dynamic");
  EXPECT_EQ(settings.time_warp.window, never);
  EXPECT_EQ(settings.null_message.policy, NullPolicy::demand);
  EXPECT_EQ(settings.checkpoint.every, 2);
  EXPECT_EQ(format_json(settings_json(config)), format_json(document_of(text).root()));
}

TEST(Config, TheDefaultsAsWrittenOutReadBackTheSame) {
  const std::string text = format_json(settings_json(config_of("{}")));
  EXPECT_EQ(format_json(settings_json(config_of(text))), text);
}

TEST(Config, CommentsTrailingCommasAndWholeRealsAreAccepted) {
  const Config config = config_of(
      "\uFEFF// top\r\n{\"threads\" /* here */ : 64.0,\u00A0\"seed\": 1e6, \"$schema\": \"s\",\r"
      "\"model\": {\"name\": \"a//b\", \"list\": [1, // last\n],}, \"end_time\": null,} // end");
  EXPECT_EQ(config.settings.threads, 64U);
  EXPECT_EQ(config.settings.seed, 1'000'000U);
  EXPECT_EQ(config.model_name, "a//b");
}

TEST(Config, BadJsonIsRefusedWithItsLineAndCause) {
  expect_refusals({
      {" // nothing\n", "c.json: is empty"},
      {"[1]", "c.json:1: must be a JSON object: {...}"},
      {"{\"seed\": 1,\r\"seed\": 2}", "c.json:2: seed is a duplicate key; give it once"},
      {"{}\n\n}", "c.json:3: there is more text after the closing brace"},
      {"{\n\"model\": {\n", "c.json:2: this { is never closed"},
      {"{\n/* a", "c.json:2: this /* comment is never closed"},
      {"{\"seed\n\": 1}", "c.json:1: this text has no closing quote"},
      {"{\"a\": 1\n\"b\": 2}", "c.json:2: expected a comma or }; is a comma missing before this?"},
      {"{\"seed\": -}", "c.json:1: - is not a number; write one like 1000, 0.5 or 1e6"},
      {"{\"end_time\": Infinity}",
       "c.json:1: Infinity is not a finite number; for no limit, leave the key out"},
      {"{seed: 1}", "c.json:1: seed is not JSON; keys and text go in double quotes"},
      {"{'seed': 1}", "c.json:1: 'seed' needs plain double quotes (\")"},
      {"# note\n{}", "c.json:1: a comment starts with //, not #"},
      {R"({"a": "C:\data"})", R"(c.json:1: a backslash in text is written \\; in a path, use /)"},
      {std::string(100'000, '['), "c.json:1: is nested deeper than the limit of 64 levels"},
      {std::string(max_json_bytes + 1, ' '), "c.json: is larger than the limit of 16 MiB"},
  });
}

TEST(Config, AnUnknownKeyGetsASuggestion) {
  expect_refusals({
      {"{\"time_warp\": {\n\"state_perod\":\n 1}}",
       "c.json:2: time_warp.state_perod is not a setting; did you mean state_period?"},
      {R"({"endTime": 1})", "c.json:1: endTime is not a setting; did you mean end_time?"},
      {R"({"window": 1})", "c.json:1: window is not a setting; did you mean time_warp.window?"},
      {R"({"output.text": "a"})",
       R"(c.json:1: output.text is not a setting; in a file, write "output": {"text": ...})"},
      {R"({"output": {"zzz": 1}})",
       "c.json:1: output.zzz is not a setting; the settings here are text, result, tables, events, "
       "events_of, events_from, events_until, report, trace and time_split"},
  });
}

TEST(Config, AWrongTypeOrRangeIsRefusedWithItsKey) {
  const std::string threads = "c.json:1: threads must be a whole number from 1 to 1024, not ";
  expect_refusals({
      {R"({"threads": 0})", threads + "0"},
      {R"({"threads": 1.5})", threads + "1.5"},
      {R"({"threads": "2"})", threads + "\"2\""},
      {R"({"threads": true})", threads + "true"},
      {R"({"threads": null})", threads + "null"},
      {R"({"seed": -1})",
       "c.json:1: seed must be a whole number from 0 to 18446744073709551615, not -1"},
      {R"({"end_time": -1})", "c.json:1: end_time must be a number from 0 up, not -1"},
      {R"({"time_warp": 3})", "c.json:1: time_warp must be a section {...}, not 3"},
      {R"({"time_warp": {"gvt": "Matern"}})",
       R"(c.json:1: time_warp.gvt must be "mattern" or "pgvt", not "Matern"; did you mean mattern?)"},
      {R"({"output": {"text": ""}})", R"(c.json:1: output.text must be a file's path, not "")"},
      {R"({"checkpoint": {"every": 1}})", "c.json:1: checkpoint.every needs checkpoint.file"},
  });
}

TEST(Config, AnOverrideWinsAndItsPathsAreRelativeToTheWorkingDirectory) {
  Document document = document_of(R"({"threads": "bad", "output": {"text": "t", "result": "r"}})");
  document.set("threads", "2");
  document.set("engine", "sequential");
  document.set("output.result", "1.50");
  document.set("time_warp", R"({"window": 3})");
  document.set("checkpoint.file", "1//2");
  const Config config = read_config(document);
  EXPECT_EQ(config.settings.threads, 2U);
  EXPECT_EQ(config.settings.engine, "sequential");
  EXPECT_EQ(config.settings.time_warp.window, 3);
  EXPECT_EQ(config.settings.checkpoint.file, "1//2");
  EXPECT_EQ(config.text_file, "dir/t");
  EXPECT_EQ(config.result_file, "1.50");

  document.set("audit", "yes");
  EXPECT_EQ(refusal_of([&] { read_config(document); }),
            R"(--set audit=yes: audit must be true or false, not "yes")");
}

TEST(Config, AnOverridePicksAnItemByIndexOrName) {
  Document document = document_of(R"({"nodes": [{"name": "a"}, {"name": "b"}]})");
  document.set("nodes[0].x", "1");
  document.set("nodes.1.x", "2");
  document.set("nodes.b.y", "3");
  EXPECT_EQ(format_json_line(document.root()["nodes"]),
            R"([{"name": "a", "x": 1}, {"name": "b", "x": 2, "y": 3}])");
  EXPECT_EQ(refusal_of([&] { document.set("nodes.2.x", "1"); }),
            "--set nodes.2.x=1: nodes has no item 2; it has 2, counted from 0");
  EXPECT_EQ(refusal_of([&] { document.set("a..b", "1"); }),
            "--set a..b=1: the key must be names joined by dots, such as model.objects");
}

TEST(Config, TheReferencePageHasTheTableOfOptions) {
  std::string table;
  for (const Option& option : options()) {
    table += fmt::format("| `{}` | {} | {} | {} |\n", option.key, option.rule.describe(),
                         option.default_text(), option.help);
  }
  const std::string page = test::read_file(test::source_path("docs/config.md"));
  EXPECT_NE(page.find("|\n" + table + "\n"), std::string::npos) << "it should have:\n" << table;
}

}  // namespace weft::detail::config_test
