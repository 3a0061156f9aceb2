#include <gtest/gtest.h>

#include "support/script.hpp"

namespace weft::test::decimal_time {

using Lines = std::vector<std::string>;

// The sequential run. It fails the test unless every engine gives its answer and its warnings.
KernelRun run_on_engines(const Build& build, Time resolution) {
  detail::Settings settings = eager_settings(2);
  settings.time_resolution = resolution;
  KernelRun reference = run_reference(build, settings);
  for (const char* engine :
       {"time-warp", "null-message", "deadlock-recovery", "conditional-event"}) {
    settings.engine = engine;
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
      const KernelRun run = run_seeded(build, settings, seed);
      EXPECT_EQ(run.answer(), reference.answer()) << engine;
      EXPECT_EQ(run.warnings, reference.warnings) << engine;
    }
  }
  return reference;
}

// Two objects pass a note back and forth from time `start`, and print when they have had it 20
// times.
Build rally(Time start, Time lookahead, const std::function<Time(Time now)>& delay) {
  const Script script{2,
                      [=](Context& context, Notebook&) {
                        if (context.self() == 0) context.send(0, start, Note());
                      },
                      [=](Context& context, Notebook& notebook, const std::string&) {
                        if (++notebook.count == 21) return context.print("{}", context.now());
                        context.send(1 - context.self(), delay(context.now()), Note());
                      }};
  return [=](Builder& builder) {
    script(builder);
    builder.lookahead(lookahead);
  };
}

TEST(DecimalTime, AResolutionMakesDecimalSumsTie) {
  const auto build = [](Builder& builder) {
    Script{2,
           [](Context& context, Notebook&) {
             context.send(context.self(), context.self() == 0 ? 0.1 : 0.3, Note("late"));
           },
           [](Context& context, Notebook& notebook, const std::string& text) {
             if (context.self() == 1) return Script::print_note(context, notebook, text);
             context.send(1, 0.2, Note("urgent"), {-1});
           }}(builder);
    builder.connect(0, 1, 0.2);
  };
  EXPECT_EQ(run_on_engines(build, 0).lines, (Lines{"0.3 1 late", "0.30000000000000004 1 urgent"}));
  EXPECT_EQ(run_on_engines(build, 1e-9).lines, (Lines{"0.3 1 urgent", "0.3 1 late"}));
}

TEST(DecimalTime, ALookaheadThatRoundsDownIsNotBroken) {
  EXPECT_EQ(run_on_engines(rally(0, 0.14, [](Time) { return 0.14; }), 0.1).lines, Lines{"4"});
}

TEST(DecimalTime, ALookaheadIsKeptByAnyDelayThatArrivesLateEnough) {
  const Build build = rally(1, 0.1, [](Time now) { return (now + 0.1) - now; });
  Time expected = 1;
  for (int hop = 0; hop < 40; ++hop) expected += 0.1;
  EXPECT_EQ(run_on_engines(build, 0).lines, Lines{fmt::format("{}", expected)});
}

TEST(DecimalTime, ALookaheadThatIsReallyBrokenIsStillAnError) {
  for (const Time resolution : {0.0, 0.1}) {
    const std::string error =
        run_on_engines(rally(1, 0.3, [](Time) { return 0.2; }), resolution).error;
    EXPECT_TRUE(error.ends_with("a delay of 0.2, below the promised lookahead of 0.3")) << error;
  }
}

TEST(DecimalTime, TheFirstLostDelayAloneIsWarnedOf) {
  const Build build = rally(1.7e9, 1e-7, [](Time now) { return now < 1.7e9 + 3 ? 1 : 1e-7; });
  for (const Time resolution : {0.0, 1e-9}) {
    EXPECT_EQ(run_on_engines(build, resolution).warnings,
              Lines{"object 1, at time 1700000003: a delay of 1e-07 is lost to rounding, so "
                    "weft::test::Note arrives at the same time; a time holds about 16 digits, so "
                    "count time from a later origin"});
  }
  EXPECT_EQ(run_on_engines(rally(1, 1e-7, [](Time) { return 1e-7; }), 0).warnings, Lines{});
}

TEST(DecimalTime, ADelayBelowTheResolutionIsWarnedOf) {
  const KernelRun run = run_on_engines(rally(0.04, 1, [](Time) { return 1; }), 0.1);
  ASSERT_EQ(run.warnings.size(), 1U);
  EXPECT_TRUE(run.warnings[0].ends_with("set a time_resolution below 0.1")) << run.warnings[0];
}

TEST(DecimalTime, ADelayLostOnlyInSpeculationIsNotWarnedOf) {
  int lost = 0;
  const Script script{2,
                      [](Context& context, Notebook&) {
                        context.send(context.self(), 1 + context.self(), Note("start"));
                      },
                      [&](Context& context, Notebook& notebook, const std::string& text) {
                        if (context.self() == 0) return context.send(1, 0.5, Note());
                        if (notebook.count++ != 0 || text != "start") return;
                        ++lost;
                        context.send(1, 1e-30, Note());
                      }};
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    EXPECT_EQ(run_seeded(script, eager_settings(2), seed).warnings, Lines{});
  }
  EXPECT_GT(lost, 0);
}

TEST(DecimalTime, AnOverflowIsCalledOne) {
  const std::string error = run_reference(rally(1e308, 1, [](Time) { return 1e308; }), {}).error;
  EXPECT_NE(error.find("with a delay of 1e+308, and the time overflowed"), std::string::npos)
      << error;
}

}  // namespace weft::test::decimal_time
