#include <weft/results.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

#include <gtest/gtest.h>
#include <json/writer.h>

#include <weft/detail/field_walks.hpp>
#include <weft/random.hpp>
#include <weft/statistics.hpp>

#include "modelling/result_tree.hpp"

namespace weft::results_test {

using detail::ResultTree;
using Report = std::function<void(Results&)>;

ResultTree tree_of(const Report& report) {
  ResultTree tree;
  Results results(tree, 10);
  report(results);
  return tree;
}

std::string text_of(const ResultTree& tree) {
  Json::StreamWriterBuilder writer;
  writer["indentation"] = "";
  return Json::writeString(writer, tree.to_json());
}

std::string json_of(const Report& report) { return text_of(tree_of(report)); }

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const RunError& error) {
    return error.what();
  }
  return "no error";
}

TEST(Results, NothingReportedIsAnEmptyObject) { EXPECT_EQ(text_of(ResultTree()), "{}"); }

TEST(Results, DotsNestButAGroupsNameIsTakenWhole) {
  const auto report = [](Results& results) {
    results.add("calls.blocked", 2);
    results.group("calls").add("blocked", true);
    results.group("10.0.0.1").add("load", 1U);
    results.group("10.0.0.1").add("load", 0.5F);
  };
  EXPECT_EQ(json_of(report), R"({"10.0.0.1":{"load":1.5},"calls":{"blocked":3}})");
}

TEST(Results, SetKeepsEachKindOfValue) {
  const auto report = [](Results& results) {
    results.set("a", true);
    results.set("b", UINT64_MAX);
    results.set("c", "text");
    results.set("d", std::vector<bool>{true, false});
    results.set("e", std::vector<std::string>{});
    results.set("f", std::vector{std::nan(""), never, -never, 0.5});
  };
  EXPECT_EQ(json_of(report), R"({"a":true,"b":18446744073709551615,"c":"text","d":[true,false],)"
                             R"("e":[],"f":[null,"Infinity","-Infinity",0.5]})");
}

TEST(Results, NumberFindsSumsValuesAndFiguresOnly) {
  ResultTree tree;
  Results results(tree, 10);
  results.add("a.sum", 2);
  results.set("a.value", 0.5);
  results.set("name", "x");
  results.add("level", TimeAverage(3));
  EXPECT_EQ(results.number("a.sum"), 2);
  EXPECT_EQ(results.group("a").number("value"), 0.5);
  EXPECT_EQ(results.number("level.mean"), 3);
  for (const char* key : {"a", "name", "level", "a.sum.x", "absent", ""}) {
    EXPECT_FALSE(results.number(key)) << key;
  }
}

TEST(Results, NumberLeadsThroughAGroupWhoseNameHoldsDots) {
  ResultTree tree;
  Results results(tree, 10);
  results.add("10.other", 1);
  results.group("10.0.0.1").add("level", TimeAverage(3));
  EXPECT_EQ(results.number("10.0.0.1.level.mean"), 3);
  EXPECT_FALSE(results.number("10.0.0.2.level.mean"));
}

TEST(Results, AConflictNamesItsKeyInOneTreeAndAcrossTwo) {
  struct Conflict {
    Report first, second;
    std::string message;
  };
  const Report set = [](Results& r) { r.set("a.b", 1); };
  const Report add = [](Results& r) { r.group("a").add("b", 1); };
  const std::vector<Conflict> conflicts{
      {set, set, "is set twice"},
      {add, set, "is used both as a set value and as a sum"},
      {add, [](Results& r) { r.add("a.b.c", 1); }, "is used both as a group and as a sum"},
      {add, [](Results& r) { r.add("a.b", Tally()); }, "is used both as a sum and as a Tally"},
      {[](Results& r) { r.add("a.b", Histogram(0, 1, 2)); },
       [](Results& r) { r.add("a.b", Histogram(0, 2, 2)); }, "is given histograms with different"}};
  for (const Conflict& conflict : conflicts) {
    ResultTree tree = tree_of(conflict.first);
    Results results(tree, 10);
    const std::string error = error_of([&] { conflict.second(results); });
    EXPECT_TRUE(error.starts_with("result \"a.b\" " + conflict.message)) << error;
    EXPECT_EQ(error_of([&] { tree_of(conflict.second).merge(tree_of(conflict.first)); }), error);
  }
}

TEST(Results, MalformedKeysAreRefused) {
  std::string deep = "a";
  for (unsigned i = 0; i < ResultTree::max_depth; ++i) deep += ".a";
  for (const std::string& key : std::vector<std::string>{"", ".a", "a.", "a..b", deep}) {
    EXPECT_THROW(tree_of([&](Results& r) { r.add(key, 1); }), RunError) << key;
  }
}

TEST(Results, TalliesPoolWithoutLosingTheVarianceFarFromZero) {
  const auto report = [](Results& results) {
    for (const auto& samples : std::vector<std::vector<double>>{{4, 7}, {}, {13}, {16}}) {
      Tally tally;
      for (const double sample : samples) tally.add(1e12 + sample);
      results.add("t", tally);
    }
  };
  EXPECT_EQ(json_of(report), R"({"t":{"count":4,"max":1000000000016.0,"mean":1000000000010.0,)"
                             R"("min":1000000000004.0,"variance":30.0}})");
  EXPECT_EQ(json_of([](Results& r) { r.add("t", Tally()); }),
            R"({"t":{"count":0,"max":null,"mean":null,"min":null,"variance":null}})");
}

TEST(Results, TimeAveragesRunToTheEndAndIgnoreMomentaryLevels) {
  const auto report = [](Results& results) {
    TimeAverage busy(1);
    busy.set(5, 99);
    busy.set(5, 3);
    results.add("q", busy);
    results.add("q", TimeAverage(5));
  };
  EXPECT_EQ(json_of(report), R"({"q":{"max":5.0,"mean":3.5,"min":1.0}})");
}

TEST(Results, HistogramsSumBinByBin) {
  const auto report = [](Results& results) {
    Histogram histogram(0, 2, 2);
    for (const double sample : {-1.0, 0.5, 1.0, 1.5}) histogram.add(sample);
    results.add("h", histogram);
    results.add("h", histogram);
  };
  EXPECT_EQ(json_of(report), R"({"h":{"above":0,"below":2,"counts":[2,4],"high":2.0,"low":0.0}})");
}

void report_object(Results results, int id) {
  Random random(1, id);
  Tally tally;
  TimeAverage average;
  Histogram histogram(-1, 1, 4);
  for (int time = 0; time < id % 5; ++time) {
    tally.add(random.normal());
    average.set(time, random.normal());
    histogram.add(random.normal());
  }
  results.add("real", random.normal() * random.lognormal(0, 20));
  results.add("whole", random());
  results.add("tally", tally);
  results.add("average", average);
  results.add("histogram", histogram);
  results.group("objects").set(std::to_string(id), std::vector{id});
}

TEST(Results, OrderAndSplitAmongProcessesChangeNothing) {
  std::vector<int> ids(300);
  std::iota(ids.begin(), ids.end(), 0);
  ResultTree whole;
  for (const int id : ids) report_object({whole, 10}, id);

  Random random(5);
  for (const int count : {1, 2, 7}) {
    std::shuffle(ids.begin(), ids.end(), random);
    std::vector<ResultTree> parts(count);
    for (const int id : ids) report_object({parts[random.below(count)], 10}, id);
    detail::Writer writer;
    for (const ResultTree& part : parts) detail::write_field(writer, part);

    ResultTree merged;
    detail::Reader reader(writer.bytes());
    while (reader.remaining() != 0) {
      ResultTree part;
      detail::read_field(reader, part);
      merged.merge(part);
    }
    EXPECT_EQ(text_of(merged), text_of(whole));
  }
}

TEST(Results, TalliesPoolThoughTheirSumsAreTooLargeForADouble) {
  const auto pooled = [](std::initializer_list<double> levels) {
    return tree_of([=](Results& results) {
      for (const double level : levels) {
        Tally tally;
        for (int i = 0; i < 3; ++i) tally.add(level);
        results.add("x", tally);
      }
    });
  };
  for (const double level : {1e155, -1.7e308}) {
    const ResultTree tree = pooled({level, level, level, level});
    EXPECT_EQ(tree.number("x.mean"), level);
    EXPECT_EQ(tree.number("x.variance"), 0);
  }
  EXPECT_EQ(pooled({0x1p520, 0x1p520 + 0x1p501}).number("x.variance"), 1.2 * 0x1p1000);
  EXPECT_EQ(pooled({0x1p1023, 0x1p1022}).number("x.mean"), 0x1.8p1022);
}

TEST(Results, WarningsFromAnyGroupOrRankAreKeptOnce) {
  ResultTree tree = tree_of([](Results& results) { results.group("a").warn("odd"); });
  tree.merge(tree_of([](Results& results) {
    results.warn("odd");
    results.group("b").warn("also");
  }));
  EXPECT_EQ(tree.warnings(), (std::set<std::string>{"also", "odd"}));
}

}  // namespace weft::results_test
