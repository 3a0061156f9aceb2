#include <gtest/gtest.h>
#include <malloc.h>

#include "time_warp/rig.hpp"

#include "time_warp/cancellation/policies.hpp"
#include "time_warp/gvt/algorithms.hpp"

namespace weft::test {
namespace memory {

using Act = std::function<void(Context&, Notebook&)>;

constexpr std::size_t limit = 1 << 20;

std::string bulk() { return std::string(2000, 'x'); }

// Object 1 does `act` at times 1, 2, 3 and so on.
Script ticker(
    const Act& act, const Act& start = [](Context&, Notebook&) {}) {
  return {4,
          [start](Context& context, Notebook& notebook) {
            if (context.self() == 1) context.send(1, 1, Note("tick"));
            start(context, notebook);
          },
          [act](Context& context, Notebook& notebook, const std::string& text) {
            if (text != "tick") return;
            context.send(1, 1, Note("tick"));
            act(context, notebook);
          }};
}

void poke(Context& context, Notebook& /*notebook*/) { context.send(0, 0.5, Note()); }

// Returns the longer run's statistics.
detail::Counters expect_flat(const std::function<Script(Time end_time)>& script_for) {
  detail::Counters statistics;
  for (const auto gvt : {"mattern", "pgvt"}) {
    const auto peak = [&](Time end_time) {
      detail::Settings settings = eager_settings(2, end_time);
      settings.time_warp.gvt = gvt;
      settings.time_warp.state_period = 7;
      Rig rig(script_for(end_time), settings);
      rig.run_ahead(0);
      rig.finish();
      statistics = rig.statistics();
      return rig.peak_memory();
    };
    const std::size_t short_peak = peak(5'000);
    EXPECT_LT(peak(50'000), 2 * short_peak);
  }
  return statistics;
}

TEST(Memory, StaysFlatWhenTheRunIsTenTimesAsLong) {
  EXPECT_GT(expect_flat([](Time) { return ticker(poke); })["states_saved"], 1000);
}

TEST(Memory, StaysFlatThoughCancelledTimersAreFarOff) {
  expect_flat([](Time) {
    return ticker([](Context& context, Notebook& notebook) {
      context.cancel(notebook.timer);
      notebook.timer = context.start_timer(1e9, Note());
    });
  });
}

TEST(Memory, StaysFlatThoughAnObjectFallsIdleBetweenSaves) {
  expect_flat([](Time) {
    return ticker(poke, [](Context& context, Notebook&) { context.send(2, 1, Note()); });
  });
}

TEST(Memory, StaysFlatThoughAnEventRanFarTooEarly) {
  const detail::Counters statistics = expect_flat([](Time end_time) {
    return ticker(poke,
                  [=](Context& context, Notebook&) { context.send(2, end_time - 1, Note()); });
  });
  EXPECT_GT(statistics["retreats"], 0);
}

detail::Settings reckless(Time end_time) {
  detail::Settings settings = eager_settings(2, end_time);
  settings.memory_limit_bytes = limit;
  settings.time_warp.gvt_period = 1'000'000'000;
  return settings;
}

std::size_t heap_in_use() {
  const auto heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

// The allocator is asked too, so that what the kernel forgets to count still shows.
void expect_held_back(const Act& act) {
  Rig rig(ticker(act), reckless(10'000));
  const std::size_t heap_before = heap_in_use();
  rig.run_ahead(1);
  EXPECT_LT(heap_in_use(), heap_before + 2 * limit);
  EXPECT_GT(rig.peak_memory(), limit / 10);
  rig.finish();
  EXPECT_LE(rig.peak_memory(), limit);
}

TEST(Memory, ARunawayPartitionsStatesStayUnderTheLimit) {
  expect_held_back([](Context&, Notebook& notebook) { notebook.text = bulk(); });
}

TEST(Memory, ARunawayPartitionsOutputStaysUnderTheLimit) {
  expect_held_back([](Context& context, Notebook&) { context.print("{}", bulk()); });
}

TEST(Memory, ARunawayPartitionsEventsStayUnderTheLimit) {
  expect_held_back([](Context& context, Notebook&) { context.send(3, 0.5, Note(bulk())); });
}

// Before time 1, object 0 idles through some events and then builds up pending events that take
// `share` of the limit.
Script beside_growth(const Act& act, std::uint64_t idle_events, double share) {
  Script script = ticker(act, [](Context& context, Notebook&) {
    if (context.self() == 0) context.send(0, 0, Note("grow"));
  });
  const auto events = idle_events + static_cast<std::uint64_t>(share * limit / 2200);
  script.on_note = [=, tick = script.on_note](Context& context, Notebook& notebook,
                                              const auto& text) {
    if (text != "grow") return tick(context, notebook, text);
    if (notebook.count == events) return;
    if (++notebook.count > idle_events) context.send(0, 0.5, Note(bulk()));
    context.send(0, 1e-6, Note("grow"));
  };
  return script;
}

TEST(Memory, OutputThatCommitsFarAheadLeavesRoomForWhatTheModelNeeds) {
  const auto build = [](Builder& builder) {
    beside_growth([](Context& context, Notebook&) { context.print("{}", bulk()); }, 20'000,
                  0.5)(builder);
    builder.lookahead(1e6);
  };
  Rig rig(build, reckless(1000));
  rig.finish();
  EXPECT_GT(rig.statistics()["events_certain"], 0);
  EXPECT_LE(rig.peak_memory(), limit);
}

TEST(Memory, SpeculationGivesWayToWhatTheModelNeedsUnderEveryPolicy) {
  const Script script = beside_growth(
      [](Context& context, Notebook&) { context.send(3, 0.5, Note(bulk())); }, 0, 0.7);
  for (int mix = 0; mix < 6; ++mix) {
    SCOPED_TRACE(mix);
    detail::Settings settings = reckless(1000);
    settings.time_warp.gvt = detail::names_of(detail::gvt_algorithms())[mix % 2];
    settings.time_warp.cancellation = detail::names_of(detail::cancellation_policies())[mix % 3];
    Rig rig(script, settings);
    rig.run_ahead(1);
    rig.finish();
    EXPECT_GT(rig.statistics()["retreats"], 0);
    EXPECT_LE(rig.peak_memory(), limit);
  }
}

TEST(Memory, AModelThatCannotFitEndsWithAMessageAndItsOutputIntact) {
  const Script script = ticker([](Context& context, Notebook&) {
    context.print("{}", context.now());
    context.send(0, 1e9, Note(bulk()));
  });
  for (std::uint32_t seed = 0; seed < 6; ++seed) {
    detail::Settings settings = reckless(1e6);
    settings.time_warp.gvt = detail::names_of(detail::gvt_algorithms())[seed % 2];
    const KernelRun run =
        seed < 2 ? run_kernel(script, settings) : run_seeded(script, settings, seed);
    EXPECT_EQ(run.error,
              "out of memory: the model's pending events and output need more than the limit of 1 "
              "MB, even without speculation; raise memory_limit_mb");
    EXPECT_GT(run.lines.size(), limit / 2400) << "it gave up while the model still fitted";
    for (std::size_t i = 0; i < run.lines.size(); ++i) {
      ASSERT_EQ(run.lines[i], std::to_string(i + 1));
    }
  }
}

}  // namespace memory
}  // namespace weft::test
