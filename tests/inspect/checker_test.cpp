#include "inspect/checker.hpp"

#include <chrono>
#include <cstdlib>
#include <ctime>
#include <deque>

#include <gtest/gtest.h>

#include <weft/vector.hpp>

#include "support/random_model.hpp"
#include "support/refusal.hpp"
#include "support/scripted_model.hpp"

namespace weft::checker_test {

using detail::ClockWait;
using detail::Extent;

struct Note : EventOf<Note> {
  int listed = 0;
  int unlisted = 0;

  void fields(auto& visit) { visit("listed", listed); }
};

struct Desk : StateOf<Desk> {
  explicit Desk(int start) : total(start) {}

  std::int64_t total;
  std::deque<Note> tray;
  Vector<int> files{0, 0};
  Timer alarm;
  int unlisted = 0;
  std::shared_ptr<int> shared_unlisted = std::make_shared<int>(0);
  std::shared_ptr<int> shared = std::make_shared<int>(0);

  void fields(auto& visit) {
    visit("total", total);
    visit("tray", tray);
    visit("files", files);
    visit("alarm", alarm);
    visit("shared", *shared);
  }
};

class Clerk;

// Two clerks pass a note back and forth, once in each unit of time. A habit adds to what they do.
struct Habits {
  std::function<void(Clerk&, Context&)> start = [](Clerk&, Context&) {};
  std::function<void(Clerk&, Context&, Note&)> work = [](Clerk&, Context&, Note&) {};
  std::function<std::int64_t(const Clerk&)> report = [](const Clerk&) { return 0; };
  std::function<Time(const Clerk&, Time)> promise = [](const Clerk&, Time input) { return input; };
};

class Clerk : public ObjectWith<Desk> {
 public:
  explicit Clerk(const Habits& habits) : ObjectWith(Desk(0)), habits_(habits) {}

  void initialize(Context& context) override {
    habits_.start(*this, context);
    if (context.self() == 0) context.send(0, 0, Note{});
  }
  void execute(Context& context, const Event& event) override {
    Note note = *event.as<Note>();
    habits_.work(*this, context, note);
    context.send(1 - context.self(), 1, note);
  }
  void finalize(Results& results) const override { results.add("sum", habits_.report(*this)); }
  Time earliest_output(Time input) const override { return habits_.promise(*this, input); }

  int member = 0;
  int* kept = nullptr;

 private:
  const Habits& habits_;
};

std::string verdict_on(const Habits& habits, ClockWait wait = ClockWait::no) {
  const auto blueprint = test::sealed_blueprint([&](Builder& builder) {
    builder.add(2, [&](ObjectId) { return std::make_unique<Clerk>(habits); });
    builder.name(0, "ann");
  });
  return test::refusal_of<RunError>(
      [&] { detail::check_model(*blueprint, {}, {.end_time = 20}, wait); });
}

void expect_report(const std::string& report, std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) {
    EXPECT_NE(report.find(part), std::string::npos) << "no \"" << part << "\" in:\n" << report;
  }
}

TEST(Checker, PassesAModelThatKeepsTheRules) {
  const Habits habits{.work =
                          [](Clerk& clerk, Context& context, Note& note) {
                            clerk.state().total += context.random().below(10);
                            clerk.state().tray.push_back(note);
                            clerk.state().unlisted = ++clerk.member;  // and never read
                            context.print("{}", ++note.listed);
                          },
                      .report = [](const Clerk& clerk) { return clerk.state().total; },
                      .promise = [](const Clerk&, Time input) { return input + 1; }};
  EXPECT_EQ(verdict_on(habits), "accepted");
}

TEST(Checker, SeesTheEventsAndTheErrorOfTheSequentialEngine) {
  for (const std::uint32_t seed : test::test_seeds(25)) {
    const auto model = test::RandomModel::draw(seed);
    detail::Settings settings;
    settings.end_time = model.end_time;
    const test::KernelRun reference = test::run_reference(model, settings);
    Extent extent;
    const std::string verdict = test::refusal_of<RunError>([&] {
      extent = detail::check_model(*test::sealed_blueprint(model), {}, {.end_time = model.end_time},
                                   ClockWait::no);
    });
    EXPECT_EQ(verdict, reference.error.empty() ? "accepted" : reference.error) << seed;
    EXPECT_EQ(extent.events, reference.statistic("events_committed")) << seed;
  }
}

TEST(Checker, NamesTheObjectTimeEventFieldsAndSendsThatACounterInAMemberChanges) {
  expect_report(verdict_on({.work =
                                [](Clerk& clerk, Context& context, Note& note) {
                                  if (context.now() < 4) return;
                                  note.listed = ++clerk.member;
                                  clerk.state().tray.push_back(note);
                                }}),
                {"object 0 (ann), at time 4, on weft::checker_test::Note from object 1",
                 "rolled back", "state field tray[0].listed: 1, then 2",
                 "send 1 (weft::checker_test::Note), field listed: 1, then 2"});
}

TEST(Checker, CatchesAStaticRandAndTheClock) {
  int calls = 0;
  const std::function<std::int64_t()> sources[] = {
      [&] { return ++calls; }, [] { return std::rand(); },
      [] {
        const auto start = std::chrono::steady_clock::now();
        while (std::chrono::steady_clock::now() == start) continue;
        return start.time_since_epoch().count();
      }};
  for (const auto& source : sources) {
    expect_report(verdict_on({.work = [&](Clerk& clerk, Context&,
                                          Note&) { clerk.state().total = source(); }}),
                  {"at time 0", "state field total: "});
    expect_report(
        verdict_on({.start = [&](Clerk&, Context& context) { context.print("{}", source()); }}),
        {"in initialize", "printed line 1: "});
  }
}

TEST(Checker, CatchesAClockThatTicksOnceASecond) {
  const Habits habits{
      .work = [](Clerk& clerk, Context&, Note&) { clerk.state().total = std::time(nullptr); }};
  expect_report(verdict_on(habits, ClockWait::yes), {"check failed", "state field total: "});
}

TEST(Checker, NamesSendsCancellationsDrawsAndErrorsThatComeAndGo) {
  const Habits habits{
      .start = [](Clerk& clerk,
                  Context& context) { clerk.state().alarm = context.start_timer(7, Note{}); },
      .work =
          [](Clerk& clerk, Context& context, Note&) {
            if (clerk.member++ == 0) return;
            context.cancel(clerk.state().alarm);
            context.random()();
            throw std::logic_error("twice");
          }};
  expect_report(verdict_on(habits),
                {"send 1: weft::checker_test::Note to object 1 for time 1, then nothing",
                 "timers cancelled: none, then due at 7", "error: none, then ", "random()"});
}

TEST(Checker, CatchesAMemberThatOnlyInitializeSets) {
  expect_report(
      verdict_on({.start = [](Clerk& clerk, Context&) { clerk.member = 3; },
                  .work = [](Clerk& clerk, Context&, Note& note) { note.listed = clerk.member; }}),
      {"a new object with the same state", "field listed: 3, then 0"});
}

TEST(Checker, CatchesAnUnlistedStateFieldThatMattersLater) {
  expect_report(
      verdict_on({.work =
                      [](Clerk& clerk, Context&, Note&) {
                        if (++clerk.state().unlisted == 5) clerk.state().total = 1;
                      }}),
      {"at time 8", "total: 1, then 0", "checker_test::Desk is missing from its `fields`"});
}

TEST(Checker, CatchesAnUnlistedEventFieldThatMattersLater) {
  expect_report(
      verdict_on({.work =
                      [](Clerk& clerk, Context& context, Note& note) {
                        if (context.now() == 0) note.unlisted = 9;
                        if (context.now() == 7) clerk.state().total = note.unlisted;
                      }}),
      {"at time 7", "total: 9, then 0", "checker_test::Note is missing from its `fields`"});
}

TEST(Checker, CatchesWhatMattersOnlyInFinalize) {
  expect_report(verdict_on({.work = [](Clerk& clerk, Context&, Note&) { ++clerk.state().unlisted; },
                            .report = [](const Clerk& clerk) { return clerk.state().unlisted; }}),
                {"in finalize", "result sum: 10, then 0", "Desk is missing from its `fields`"});
  expect_report(verdict_on({.work = [](Clerk& clerk, Context&, Note&) { ++clerk.member; },
                            .report = [](const Clerk& clerk) { return clerk.member; }}),
                {"in finalize", "outside its state"});
  int global = 0;
  expect_report(verdict_on({.work = [&](Clerk&, Context&, Note&) { ++global; },
                            .report = [&](const Clerk&) { return global; }}),
                {"a second run", "result sum: "});
}

TEST(Checker, AnErrorInFinalizeReadsAsItDoesInARun) {
  EXPECT_EQ(verdict_on({.report = [](const Clerk&) -> std::int64_t { throw RunError("as is"); }}),
            "object 0 (ann), at time 20: as is");
  EXPECT_EQ(verdict_on({.report = [](const Clerk&) -> std::int64_t { throw 7; }}),
            "object 0 (ann), at time 20: the model's finalize threw something that is not a "
            "std::exception");
}

TEST(Checker, CatchesAPointerSharedBetweenCopiesOfAState) {
  expect_report(
      verdict_on({.work = [](Clerk& clerk, Context&, Note&) { ++*clerk.state().shared; }}),
      {"changed a saved copy", "state field shared: 0, then 1"});
  expect_report(
      verdict_on({.work = [](Clerk& clerk, Context&,
                             Note& note) { note.listed = ++*clerk.state().shared_unlisted; }}),
      {"field listed: 1, then 2", "behind a pointer"});
}

TEST(Checker, CatchesAWriteThatATrackedContainerDoesNotSee) {
  expect_report(
      verdict_on({.start = [](Clerk& clerk, Context&) { clerk.kept = &clerk.state().files[1]; },
                  .work = [](Clerk& clerk, Context&, Note&) { *clerk.kept = 7; }}),
      {"at time 0", "did not restore", "state field files[1]: 0, then 7", "kept from an earlier"});
  expect_report(
      verdict_on({.work = [](Clerk& clerk, Context&, Note&) { (&clerk.state().files[0])[1] = 7; }}),
      {"did not restore", "state field files[1]: 0, then 7"});
}

TEST(Checker, SamplesTheEventsOfLargeStatesButMissesNoTypeOfEvent) {
  struct Archivist : ObjectWith<Desk> {
    Archivist() : ObjectWith(Desk(0)) { state().files.resize(2500); }
    void initialize(Context& context) override {
      context.send(0, 1, test::Token{});
      context.send(0, 700.5, Note{});
    }
    void execute(Context& context, const Event& event) override {
      if (event.as<Note>() == nullptr) return context.send(0, 1, test::Token{});
      state().total = ++notes;
    }
    int notes = 0;
  };
  const auto blueprint = test::sealed_blueprint(
      [](Builder& builder) { builder.add(1, [](ObjectId) { return Archivist(); }); });
  const auto check = [&](Time end_time, double budget) {
    return detail::check_model(*blueprint, {}, {.end_time = end_time}, ClockWait::no, budget);
  };
  const detail::CheckExtent sampled = check(700, 200'000);
  EXPECT_EQ(sampled.events, 699U);
  EXPECT_NEAR(sampled.events_repeated, 25, 5);
  EXPECT_EQ(check(100, std::numeric_limits<double>::infinity()).events_repeated, 99U);
  expect_report(test::refusal_of<RunError>([&] { check(800, 0); }), {"at time 700.5", "total: 1"});
}

TEST(Checker, CatchesABrokenPromiseOfEarliestOutput) {
  expect_report(verdict_on({.promise = [](const Clerk&, Time input) { return input + 1.5; }}),
                {"earliest_output(0) returned 1.5", "to object 1 for time 1"});
  expect_report(verdict_on({.promise = [](const Clerk&, Time input) { return -input; }}),
                {"does not fall"});
}

TEST(Checker, HoldsAnObjectToAPromiseThatItMadeAtAnEarlierEvent) {
  struct Waker : SimulationObject {
    void initialize(Context& context) override { context.send(context.self(), 1, test::Token{}); }
    void execute(Context& context, const Event& /*event*/) override {
      context.send(context.now() < 3 ? context.self() : 1 - context.self(), 1, test::Token{});
    }
    Time earliest_output(Time input) const override { return input + 1; }
  };
  struct Sleeper : ObjectWith<Desk> {
    Sleeper() : ObjectWith(Desk(0)) {}
    void execute(Context& context, const Event& /*event*/) override {
      if (state().total++ > 0) context.send(0, 1, test::Token{});
      context.send(context.self(), 1, test::Token{});
    }
    Time earliest_output(Time input) const override { return state().total == 0 ? never : input; }
  };
  const auto blueprint = test::sealed_blueprint([](Builder& builder) {
    builder.add(1, [](ObjectId) { return Waker(); });
    builder.add(1, [](ObjectId) { return Sleeper(); });
  });
  expect_report(test::refusal_of<RunError>(
                    [&] { detail::check_model(*blueprint, {}, {.end_time = 9}, ClockWait::no); }),
                {"object 1, at time 5", "earliest_output(4) returned inf"});
}

struct Lopsided : EventOf<Lopsided> {
  int value = 0;

  void fields(auto& visit) {
    int copy = value;
    visit("value", copy);
  }
};

TEST(Checker, CatchesFieldsThatDoNotReadBack) {
  const auto start = [](Context& context) {
    Lopsided event;
    event.value = 1;
    context.send(0, 1, event);
  };
  const auto blueprint = test::sealed_blueprint(
      [&](Builder& builder) { test::add_scripted(builder, 1, start, [](Context&) {}); });
  expect_report(
      test::refusal_of<RunError>([&] { detail::check_model(*blueprint, {}, {}, ClockWait::no); }),
      {"Lopsided does not come back from `fields`"});
}

}  // namespace weft::checker_test
