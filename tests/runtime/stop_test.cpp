#include <gtest/gtest.h>

#include <cmath>

#include "inspect/checker.hpp"
#include "runtime/engines.hpp"
#include "support/memory_ranks.hpp"
#include "support/random_model.hpp"
#include "support/refusal.hpp"
#include "support/script.hpp"
#include "support/scripted_model.hpp"
#include "support/temp_folder.hpp"
#include "time_warp/cancellation/policies.hpp"
#include "time_warp/gvt/algorithms.hpp"

namespace weft::test::stop {

using detail::StopReason;

// Notes bounce among objects. Whether one calls stop() depends on the order of its receiver's
// events, so speculation makes calls that the sequential run does not.
struct Bouncing {
  Time notice = 0;
  Time lookahead = 1;
  bool ties = false;
  bool calls_stop = true;  // else it only prints where it would

  void operator()(Builder& builder) const {
    const auto bounce = [*this](Context& context) {
      const Time extra = ties ? context.random().below(3) : context.random().exponential();
      context.send(context.random().below(12U), lookahead + extra, Note("on"));
    };
    Script{12, [=](Context& context, Notebook&) { bounce(context); },
           [*this, bounce](Context& context, Notebook& notebook, const std::string&) {
             notebook.count = notebook.count * 31 + context.sender() + context.random().below(64U);
             const bool stops = context.now() > 6 && notebook.count % 41 == 0;
             context.print("{} {}", context.now(), stops ? "stop" : "go");
             if (stops && calls_stop) context.stop();
             bounce(context);
           }}(builder);
    builder.lookahead(lookahead);
    if (calls_stop) builder.may_stop(notice);
  }
};

// What the run must give, worked out from runs in which nobody calls stop().
KernelRun expected_run(Bouncing model, detail::Settings settings) {
  model.calls_stop = false;
  for (const std::string& line : run_reference(model, settings).lines) {
    if (!line.ends_with("stop")) continue;
    const Time last = std::stod(line) + model.notice;
    if (last >= settings.end_time) break;
    settings.end_time = std::nextafter(last, never);
    KernelRun run = run_reference(model, settings);
    run.outcome.stop_reason = StopReason::stopped;
    run.outcome.end_time = last;
    return run;
  }
  return run_reference(model, settings);
}

TEST(Stop, EveryEngineAndScheduleRunsJustTheEventsUpToTheEndOfTheNotice) {
  detail::Counters total;
  for (const std::uint64_t seed : test_seeds(1000)) {
    Random random(seed);
    const Bouncing model{.notice = std::array{0.0, 0.0, 0.25, 1.0, 7.0}[random.below(5)],
                         .lookahead = random.below(3) * 1.0,
                         .ties = random.bernoulli(0.5)};
    detail::Settings settings = eager_settings(1 + random.below(10U), 30);
    settings.seed = seed;
    if (seed % 3 == 0) settings.engine = detail::engines()[random.below(5)].name;
    if (settings.engine == "null-message" && model.lookahead == 0) continue;
    if (settings.is_sequential()) settings.partitions = 1;
    settings.adapt = random.bernoulli(0.3);
    settings.audit = random.bernoulli(0.5);
    settings.time_warp.gvt = detail::names_of(detail::gvt_algorithms())[random.below(2)];
    settings.time_warp.cancellation =
        detail::names_of(detail::cancellation_policies())[random.below(3)];
    if (random.bernoulli(0.3)) settings.time_warp.never_speculated = {1, 2, 7};
    detail::RunHooks hooks;
    // A conservative engine with no notice makes a cut at each instant, which is slow on threads.
    if (seed % 10 != 1 || (seed % 3 == 0 && model.notice < 1)) hooks.schedule_seed = seed;
    if (random.bernoulli(0.3)) {
      settings.checkpoint.every = 3;
      hooks.save = [](const detail::Cut&) {};
    }

    const KernelRun run = run_kernel(model, settings, hooks);
    const KernelRun expected = expected_run(model, settings);
    ASSERT_EQ(run.answer(), expected.answer()) << "seed " << seed;
    ASSERT_EQ(run.outcome.end_time, expected.outcome.end_time) << "seed " << seed;
    if (run.outcome.stop_reason == StopReason::stopped) total.combine(run.outcome.statistics);
  }
  for (const char* path : {"rollbacks", "events_certain", "thread_changes", "null_messages",
                           "deadlocks_broken", "conditional_rounds"}) {
    EXPECT_TRUE(total[path] > 0 || test_seeds(300).size() < 300) << "no stop came with " << path;
  }
}

TEST(Stop, RanksAgreeOnIt) {
  for (const detail::Engine& engine : detail::engines()) {
    if (engine.name == "sequential") continue;
    detail::Settings settings = eager_settings(3, 100);
    settings.engine = engine.name;
    settings.threads = 1;
    const Bouncing model{.notice = 0.5};
    const KernelRun run = run_on_ranks(3, model, settings);
    EXPECT_EQ(run.outcome.stop_reason, StopReason::stopped);
    EXPECT_EQ(run.answer(), expected_run(model, settings).answer()) << engine.name;
  }
}

TEST(Stop, CheckpointBeforeWithinOrAfterTheNoticeResumesToTheSameEnd) {
  const TempFolder folder;
  const Bouncing model{.notice = 4};
  detail::Settings whole = eager_settings(2, 100);
  whole.threads = 1;
  const KernelRun expected = expected_run(model, whole);
  ASSERT_EQ(expected.outcome.stop_reason, StopReason::stopped);

  for (const Time offset : {-5.0, -2.0, 0.0, 10.0}) {
    detail::Settings first = whole;
    first.end_time = expected.outcome.end_time + offset;
    const KernelRun saved = run_on_ranks(2, model, first, folder.path("run.ckpt"));
    EXPECT_EQ(saved.outcome.stop_reason, offset > 0 ? StopReason::stopped : StopReason::end_time);

    // The resumed model prints where it would stop, so only the checkpoint knows of the call.
    const Build without_calls = [quiet = Bouncing{.calls_stop = false}](Builder& builder) {
      quiet(builder);
      builder.may_stop(4);
    };
    KernelRun resumed =
        run_on_ranks(1, offset < -4 ? model : without_calls, whole, {}, folder.path("run.ckpt"));
    resumed.lines.insert(resumed.lines.begin(), saved.lines.begin(), saved.lines.end());
    EXPECT_EQ(resumed.answer(), expected.answer()) << offset;
  }
  EXPECT_NE(run_on_ranks(1, Bouncing{.calls_stop = false}, whole, {}, folder.path("run.ckpt"))
                .error.find("had called stop(), which it no longer declares"),
            std::string::npos);
}

// Object 0 gets notes at times 0 to 3, and object 1 one at time 1.
Build with_notice(std::optional<Time> notice, const std::function<void(Context&)>& act) {
  return [=](Builder& builder) {
    Script{3,
           [=](Context& context, Notebook&) {
             for (int time = 0; context.self() == 0 && time < 4; ++time)
               context.send(0, time, Note("a"));
             if (context.self() == 1) context.send(1, 1, Note("b"), Priority{5});
             if (context.self() == 2) act(context);
           },
           [=](Context& context, Notebook& notebook, const std::string& text) {
             Script::print_note(context, notebook, text);
             act(context);
           }}(builder);
    if (notice) builder.may_stop(*notice);
  };
}

void stop_at_1(Context& context) {
  if (context.now() == 1 && context.self() == 0) context.stop();
}

TEST(Stop, TheRestOfTheInstantRunsAndALaterErrorDoesNot) {
  const KernelRun run = run_everywhere(with_notice(0, [](Context& context) {
    stop_at_1(context);
    if (context.now() > 1) throw RunError("too late");
  }));
  EXPECT_EQ(run.lines, (std::vector<std::string>{"0 0 a", "1 0 a", "1 1 b"}));
  EXPECT_EQ(run.outcome.stop_reason, StopReason::stopped);
}

TEST(Stop, MayBeCalledInInitialize) {
  const KernelRun run = run_everywhere(with_notice(2, [](Context& context) { context.stop(); }));
  EXPECT_EQ(run.outcome.final_time, 2);
  EXPECT_EQ(run.outcome.stop_reason, StopReason::stopped);
}

TEST(Stop, RunThatDrainsWithinTheNoticeIsStoppedUnlessEndTimeComesFirst) {
  const KernelRun run = run_everywhere(with_notice(10, stop_at_1));
  EXPECT_EQ(run.outcome.stop_reason, StopReason::stopped);
  EXPECT_EQ(run.outcome.end_time, 11);
  EXPECT_EQ(run_everywhere(with_notice(10, stop_at_1), 8).outcome.stop_reason, StopReason::drained);
  EXPECT_EQ(run_everywhere(with_notice(10, stop_at_1), 2).outcome.stop_reason,
            StopReason::end_time);
}

TEST(Stop, NoticeIsAddedOnTheGridOfTimes) {
  detail::Settings settings = eager_settings(2);
  settings.time_resolution = 0.5;
  EXPECT_EQ(run_seeded(with_notice(0.9, stop_at_1), settings, 1).outcome.final_time, 2);
}

TEST(Stop, CheckFindsACallThatARollbackDoesNotRepeat) {
  bool has_called = false;
  const auto blueprint = sealed_blueprint(with_notice(0, [&](Context& context) {
    if (context.now() == 2 && !std::exchange(has_called, true)) context.stop();
  }));
  const std::string report =
      refusal_of<RunError>([&] { check_model(*blueprint, {}, {}, detail::ClockWait::no); });
  EXPECT_NE(report.find("stop(): called, then not called"), std::string::npos) << report;
}

TEST(Stop, MustBeDeclaredWithASoundNotice) {
  EXPECT_NE(run_everywhere(with_notice({}, stop_at_1)).error.find("call builder.may_stop()"),
            std::string::npos);
  EXPECT_EQ(run_reference(with_notice(-1, stop_at_1), {}).error,
            "a stop's notice must be finite and at least 0, not -1");
}

}  // namespace weft::test::stop
