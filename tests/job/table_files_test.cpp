#include <array>
#include <limits>

#include <weft/testing.hpp>

#include "config/json_text.hpp"
#include "inspect/checker.hpp"
#include "job/depots.hpp"
#include "job/job.hpp"

namespace weft::test::table_files {

struct Count {
  int count = 0;
  void fields(auto& visit) { visit("count", count); }
};

struct OtherCount : Count {};

struct Mixed : EventOf<Mixed> {
  double time = 0.1;
  Count inner{-3};
  std::array<bool, 2> flags{true, false};
  std::optional<float> some = 0.1F;
  std::optional<Count> none;
  std::map<std::string, Count> map{{"a", {1}}, {"b", {2}}};
  std::pair<double, double> odd{-never, std::numeric_limits<double>::quiet_NaN()};
  std::string text = "=1,\"\xFF\"\n";

  void fields(auto& visit) {
    visit("time", time);
    visit("inner", inner);
    visit("flags", flags);
    visit("some", some);
    visit("none", none);
    visit("map", map);
    visit("odd", odd);
    visit("text", text);
  }
};

class Tables : public testing::Test {
 protected:
  RunResult run(const std::function<void(Context&)>& on_tick, const Overrides& overrides = {}) {
    Ticks model(on_tick);
    return runs_.simulation(overrides).run(model);
  }
  std::string failure(const std::function<void(Context&)>& on_tick, const Overrides& more = {}) {
    return refusal_of<RunError>([&] { run(on_tick, more); });
  }
  std::string check(const std::function<void(Context&)>& on_tick) {
    Ticks model(on_tick);
    const detail::Job job(detail::read_config(detail::Document::from_text("c", "{}")), model);
    return refusal_of<RunError>(
        [&] { check_model(job.blueprint(), job.settings(), {}, detail::ClockWait::no); });
  }

  const DepotRuns runs_;
};

void record_two_types(Context& context) {
  context.now() < 3 ? context.record("t", Count{7}) : context.record("t", OtherCount{});
}

TEST_F(Tables, EachKindOfFieldHasItsCells) {
  run([](Context& context) {
    if (context.now() == 2) context.record("all kinds", Mixed());
  });
  EXPECT_EQ(runs_.folder.read("tables/all kinds.csv"),
            "time,object,row.time,inner.count,flags.0,flags.1,some,none,map,odd.0,odd.1,text\n"
            R"(2,0,0.1,-3,true,false,0.1,,"[[""a"",{""count"":1}],[""b"",{""count"":2}]]",-Inf,,)"
            "\"'=1,\"\"\xEF\xBF\xBD\"\"\n\"\n");
}

TEST_F(Tables, RowsOfFinalizeComeByIdAndThoseOfSummarizeLast) {
  const RunResult result = runs_.run();
  const auto rows = lines_in(runs_.folder.read("tables/totals.csv"));
  ASSERT_EQ(rows.size(), 10U);
  for (int id = 0; id < 8; ++id) EXPECT_TRUE(rows[id + 1].starts_with(fmt::format("10,{},", id)));
  EXPECT_EQ(rows[9], "10,," + result.json("results.crates"));
  EXPECT_EQ(lines_in(runs_.folder.read("tables/hops.csv")).size(),
            result.number("results.crates") + 1);
}

TEST_F(Tables, AModelMayHaveMoreThanCanBeOpenAtOnce) {
  run([](Context& context) {
    for (int i = 0; i < 300; ++i) context.record(std::to_string(i), Count{i});
  });
  for (const int i : {0, 150, 299}) {
    EXPECT_EQ(runs_.folder.read(fmt::format("tables/{}.csv", i)),
              fmt::format("time,object,count\n1,0,{0}\n2,0,{0}\n3,0,{0}\n", i));
  }
}

TEST_F(Tables, ANameThatIsNoPlainFileNameIsAModelErrorWhateverTheConfig) {
  for (const std::string& name : std::vector<std::string>{"", "../up", "a/b", ".hidden", "a\nb",
                                                          "\xFF", std::string(201, 'a')}) {
    for (const Overrides& more : {Overrides{}, Overrides{{"output", "{}"}}}) {
      const auto error = failure([&](Context& context) { context.record(name, Count{}); }, more);
      EXPECT_TRUE(has_part(error, "object 0, at time 1"));
      EXPECT_TRUE(has_part(error, "is not a plain file name"));
    }
  }
  EXPECT_FALSE(runs_.folder.has("up.csv"));
}

TEST_F(Tables, ASecondTypeOfRowFailsTheRunAndKeepsTheEarlierRows) {
  const std::string error = failure(record_two_types);
  EXPECT_TRUE(has_part(error, "table \"t\" is given rows of two types"));
  EXPECT_TRUE(has_part(error, "OtherCount (count) from object 0 at time 3"));
  EXPECT_EQ(runs_.folder.read("tables/t.csv"), "time,object,count\n1,0,7\n2,0,7\n");
}

TEST_F(Tables, ATableMayNotOverwriteAnotherFileOfTheRun) {
  EXPECT_TRUE(has_part(failure([](Context& context) { context.record("series", Count{}); },
                               {{"output.tables", runs_.folder.path()}}),
                       "series.csv, which is series.file"));
}

TEST_F(Tables, TwoRunsMayNotShareAFolder) {
  Simulation first = runs_.simulation();
  first.start<Depots>();
  EXPECT_TRUE(has_part(refusal_of([&] {
                         runs_.run({{"series", "{}"}, {"output.events", "null"}});
                       }),
                       "another run is writing"));
}

TEST_F(Tables, CheckFindsTwoTypesAndRowsThatARollbackWouldChange) {
  EXPECT_TRUE(has_part(check(record_two_types), "rows of two types"));
  int calls = 0;
  EXPECT_TRUE(has_part(check([&](Context& context) { context.record("t", Count{++calls}); }),
                       R"(recorded row 1: "1,0,1" in t, then "1,0,2" in t)"));
  EXPECT_EQ(check([](Context& context) { context.record("t", Count{}); }), "accepted");
}

TEST_F(Tables, AHarnessShowsTheRowsOfTheLastCall) {
  struct Recorder : SimulationObject {
    void execute(Context& context, const Event& /*event*/) override { record_two_types(context); }
  };
  Harness harness(Recorder{}, {.self = 4});
  harness.deliver(1, Crate());
  harness.deliver(2, Crate());
  EXPECT_EQ(harness.rows("t"), std::vector<std::string>{"2,4,7"});
  EXPECT_TRUE(harness.rows("other").empty());
  EXPECT_TRUE(has_part(refusal_of<RunError>([&] { harness.deliver(3, Crate()); }), "two types"));
}

using EventLog = Tables;

TEST_F(EventLog, ShowsEachKindOfFieldAndTheEventThatFailed) {
  failure([](Context& context) {
    if (context.now() > 1) throw std::runtime_error("no");
    context.send(0, 0.5, Mixed());
  });
  EXPECT_EQ(
      runs_.folder.read("events.jsonl"),
      R"({"time":1,"receiver":0,"sender":0,"type":"weft::test::Token","fields":{}})"
      "\n"
      R"({"time":1.5,"receiver":0,"sender":0,"type":"weft::test::table_files::Mixed","fields":)"
      R"({"time":0.1,"inner":{"count":-3},"flags":[true,false],"some":0.1,"none":null,)"
      R"("map":[["a",{"count":1}],["b",{"count":2}]],"odd":["-Infinity",null],"text":"=1,\")"
      "\xEF\xBF\xBD\\\"\\n\"}}\n");
}

TEST_F(EventLog, CanBeNarrowedToSomeObjectsAndASpanOfTime) {
  const RunResult result = runs_.run();
  const auto all = lines_in(runs_.folder.read("events.jsonl"));
  EXPECT_EQ(all.size(), result.number("statistics.events_committed"));
  std::vector<std::string> wanted;
  for (const std::string& line : all) {
    const Json::Value event = detail::Document::from_text("line", line).root();
    const auto is_chosen = [&](const char* end) { return event[end] == 5 || event[end] == 2; };
    const Time time = event["time"].asDouble();
    if (time >= 3 && time < 6 && (is_chosen("receiver") || is_chosen("sender")))
      wanted.push_back(line);
  }
  runs_.run(
      {{"output.events_of", "[5, 2]"}, {"output.events_from", "3"}, {"output.events_until", "6"}});
  EXPECT_GT(wanted.size(), 5U);
  EXPECT_EQ(lines_in(runs_.folder.read("events.jsonl")), wanted);
}

}  // namespace weft::test::table_files
