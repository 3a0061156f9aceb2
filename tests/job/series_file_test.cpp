#include <cmath>
#include <sstream>

#include <fmt/ranges.h>

#include "base/csv.hpp"
#include "job/depots.hpp"

namespace weft::test::series_file {

using Rows = std::vector<std::vector<std::string>>;

Rows series_of(const DepotRuns& runs, const Overrides& overrides) {
  runs.run(overrides);
  Rows rows;
  std::istringstream text(runs.folder.read("series.csv"));
  for (std::string record; detail::read_csv_record(text, record);)
    rows.push_back(detail::split_csv_record(record));
  return rows;
}

TEST(Series, EachRowIsTheResultOfARunThatEndsThen) {
  for (const char* last : {"100", "2"}) {
    const DepotRuns runs;
    const Rows rows = series_of(runs, {{"model.last", last}});
    ASSERT_EQ(rows.size(), 15U);
    EXPECT_EQ(fmt::format("{}", fmt::join(rows[0], ",")),
              "time,crates,gap.count,gap.max,gap.min,gap.p50,gap.p90,gap.p95,gap.p99,gap.p999,"
              "level.max,level.mean,level.min,rate,late");
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const std::vector<std::string>& row = rows[i];
      ASSERT_EQ(row.size(), rows[0].size());
      const RunResult result =
          runs.run({{"model.last", last}, {"end_time", row[0]}, {"series", "{}"}});
      for (std::size_t j = 1; j + 1 < row.size(); ++j)
        EXPECT_EQ(std::stod(row[j]), result.number("results." + rows[0][j])) << row[0];
      EXPECT_EQ(row.back(), result.has("results.late") ? "\"yes,\nit is\"" : "");
    }
  }
}

TEST(Series, SamplingChangesNoAnswer) {
  const DepotRuns runs;
  const RunResult sampled = runs.run();
  const RunResult plain = runs.run({{"series", "{}"}, {"output", "{}"}});
  EXPECT_EQ(sampled.digest(), plain.digest());
  EXPECT_EQ(sampled.json("results"), plain.json("results"));
}

TEST(Series, TimesAreMultiplesAsOnPaperUpToEndTime) {
  const Rows rows = series_of({}, {{"series.every", "0.1"}, {"end_time", "0.3"}});
  ASSERT_EQ(rows.size(), 4U);
  EXPECT_EQ(rows[3][0], "0.3");
  EXPECT_EQ(series_of({}, {{"end_time", "0.5"}}), Rows{{"time"}});
}

TEST(Series, WithNoEndTimeTheLastRowIsTheFirstAfterTheLastEvent) {
  const DepotRuns runs;
  const Overrides settings{{"model.last", "2"}, {"end_time", "null"}, {"series.every", "1"}};
  const Time last_event = runs.run(settings).final_time();
  EXPECT_EQ(std::stod(series_of(runs, settings).back()[0]), std::ceil(last_event));
}

TEST(Series, EndsAtTheModelsStop) {
  struct Stopping : Model {
    void build(Builder& builder, Parameters& parameters) override {
      builder.may_stop(1);
      ticks.build(builder, parameters);
    }
    Ticks ticks{[](Context& context) { context.stop(); }};
  };
  const DepotRuns runs;
  EXPECT_EQ(runs.simulation({{"series.every", "0.5"}}).run<Stopping>().stop_reason(), "stopped");
  EXPECT_EQ(runs.folder.read("series.csv"), "time\n0.5\n1\n1.5\n2\n");
}

TEST(Series, BadUseIsRefusedBeforeAnyFileChanges) {
  const DepotRuns runs;
  runs.run();
  const std::string before = runs.files();
  const std::pair<Overrides, std::string> cases[] = {
      {{{"series.every", "9e-7"}}, "gives over ten million rows up to an end_time of 10"},
      {{{"series.every", "1e-12"}, {"end_time", "null"}}, "gives over ten million rows, since"},
      {{{"series.every", "0"}}, "series.every must be a number above 0"},
      {{{"series.every", "null"}}, "c.json:2: series.file needs series.every"},
      {{{"series.file", runs.folder.path("c.json")}}, "is the same file as the config"},
      {{{"series.file", runs.folder.path("no/s.csv")}}, "no/s.csv: cannot be written"},
      {{{"output.tables", runs.folder.path("c.json/t")}}, "cannot be made a folder"},
      {{{"output.tables", runs.folder.path("c.json")}}, "cannot be made a folder"},
      {{{"output.events_of", "[1, 8]"}}, "names object 8, but the model has 8 objects"},
      {{{"output.events_from", "2"}, {"output.events_until", "1"}},
       "is before output.events_from"}};
  for (const auto& each : cases) {
    EXPECT_TRUE(has_part(refusal_of([&] { runs.run(each.first); }), each.second));
    EXPECT_EQ(runs.files(), before) << each.second;
  }
}

TEST(Series, TheReportPlotsItBeforeTheKernelsFigures) {
  const DepotRuns runs;
  runs.run({{"series.file", "null"}, {"output.report", runs.folder.path("r.html")}});
  const std::string page = runs.folder.read("r.html");
  EXPECT_LT(page.find("<td>crates</td>"), page.find("Results over time"));
  EXPECT_LT(page.find("Results over time"), page.find(">level.mean<"));
  EXPECT_LT(page.find(">level.mean<"), page.find("of the time went to executing events"));
  EXPECT_FALSE(runs.folder.has("series.csv"));
}

}  // namespace weft::test::series_file
