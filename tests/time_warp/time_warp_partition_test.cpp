#include <gtest/gtest.h>

#include "support/refusal.hpp"
#include "time_warp/rig.hpp"

namespace weft::test {
namespace rollback {

// Object 1 has notes "1" to "5" at those times. Object 0 sends it "straggler" for time 3.5.
Script straggled(const decltype(Script::on_note)& react, ObjectId objects = 2) {
  return {objects,
          [](Context& context, Notebook&) {
            if (context.self() == 0) context.send(0, 0, Note("go"));
            for (int i = 1; i <= 5 && context.self() == 1; ++i) {
              context.send(1, i, Note(std::to_string(i)));
            }
          },
          [react](Context& context, Notebook& notebook, const std::string& text) {
            if (text == "go") return context.send(1, 3.5, Note("straggler"));
            if (text == "straggler") notebook.text = text;
            react(context, notebook, text);
          }};
}

detail::Counters race(const Build& build, const detail::Settings& settings = eager_settings(2)) {
  Rig rig(build, settings);
  rig.run_ahead(1);
  rig.finish();
  return rig.statistics();
}

void draw_and_print(Context& context, Notebook& notebook, const std::string& text) {
  context.print("{} {} {}", text, ++notebook.count, context.random()());
}

TEST(Rollback, AStragglerUndoesOnlyLaterEventsWithTheirLinesAndRandomNumbers) {
  const detail::Counters counters = race(straggled(draw_and_print));
  EXPECT_EQ(counters["rollbacks"], 1);
  EXPECT_EQ(counters["events_undone"], 2);
  EXPECT_EQ(counters["events_coasted"], 0);
}

TEST(Rollback, CoastingRepeatsTheEventsSinceTheSavedStateInSilence) {
  for (const auto& [period, coasted] : {std::pair{2U, 1}, {3U, 0}, {7U, 3}}) {
    detail::Settings settings = eager_settings(2);
    settings.time_warp.state_period = period;
    EXPECT_EQ(race(straggled(draw_and_print), settings)["events_coasted"], coasted) << period;
  }
}

TEST(Rollback, AHugeStatePeriodTakesLittleMemory) {
  detail::Settings settings = eager_settings(2);
  settings.time_warp.state_period = 1'000'000'000;
  Rig rig(straggled(draw_and_print), settings);
  rig.run_ahead(1);
  EXPECT_LT(rig.peak_memory(), 100'000U);
  rig.finish();
}

TEST(Rollback, AnAntimessageForAProcessedEventRollsBackItsReceiver) {
  Rig rig(straggled(
              [](Context& context, Notebook& notebook, const std::string& text) {
                if (text == "4" && notebook.text.empty()) context.send(3, 1, Note("mistake"));
                if (text == "mistake") context.send(2, 1, Note("consequence"));
                Script::print_note(context, notebook, text);
              },
              4),
          eager_settings(2));
  rig.run_ahead(1);
  rig.run_ahead(0);
  rig.finish();
  EXPECT_EQ(rig.statistics()["rollbacks"], 3);
  EXPECT_EQ(rig.statistics()["antimessages"], 2);
}

TEST(Rollback, AnExceptionInAStateThatOnlySpeculationReachesFailsNothing) {
  int thrown = 0;
  race(straggled([&](Context&, Notebook& notebook, const std::string& text) {
    ++notebook.count;
    if (text != "4" || !notebook.text.empty()) return;
    ++thrown;
    throw std::logic_error("4 came before the straggler");
  }));
  EXPECT_EQ(thrown, 1);
}

TEST(Rollback, NothingRunsOnTheStateThatAFailedEventLeft) {
  Rig rig(straggled([](Context&, Notebook& notebook, const std::string& text) {
            if (text == "4" && notebook.text.empty()) throw std::logic_error("half done");
          }),
          eager_settings(2));
  rig.run_ahead(1);
  EXPECT_EQ(rig.statistics()["events_processed"], 4);
  rig.finish();
}

TEST(Rollback, ATimerCancelledByMistakeFiresAfterAll) {
  int rang = 0;
  race(straggled([&](Context& context, Notebook& notebook, const std::string& text) {
    if (text == "1") notebook.timer = context.start_timer(3.5, Note("ring"));
    if (text == "4" && notebook.text.empty()) context.cancel(notebook.timer);
    rang += text == "ring" ? 1 : 0;
  }));
  EXPECT_EQ(rang, 2) << "once here and once in the sequential run";
}

TEST(Rollback, ACascadeOfAHundredThousandDoesNotOverflowTheStack) {
  constexpr ObjectId objects = 200'002;
  const auto pass_on = [](Context& context, Notebook& notebook, const std::string& text) {
    const bool passes = text == "on" || (text == "4" && notebook.text.empty());
    if (passes && context.self() + 2 < objects) context.send(context.self() + 2, 1, Note("on"));
  };
  EXPECT_EQ(race(straggled(pass_on, objects))["rollbacks"], 100'001);
}

// Counts its instances, and throws at the copy or assignment that uses up `copies_left`.
struct Fragile {
  static inline int alive = 0;
  static inline int copies_left = 0;

  Fragile() { ++alive; }
  Fragile(const Fragile&) {
    wear();
    ++alive;
  }
  Fragile& operator=(const Fragile&) {
    wear();
    return *this;
  }
  ~Fragile() { --alive; }

  static void wear() {
    if (--copies_left == 0) throw std::runtime_error("worn out");
  }
};

struct FragileState : StateOf<FragileState> {
  Fragile part;
  void fields(auto&) {}
};

class FragileObject : public ObjectWith<FragileState> {
 public:
  void initialize(Context& context) override {
    context.send(context.self(), 1 + 2 * context.self(), Note());
  }
  void execute(Context& context, const Event&) override {
    if (context.self() == 0) context.send(1, 1, Note());
  }
};

TEST(Rollback, AStateThatCannotBeCopiedFailsTheRunByNameAndLeaksNothing) {
  const auto build = [](Builder& builder) {
    builder.add(2, [](ObjectId) { return FragileObject(); });
  };
  // Object 1 saves, object 0 saves, and then object 1 is restored.
  for (const auto& [copies, object] : {std::pair{1, 1U}, {2, 0U}, {3, 1U}}) {
    Fragile::copies_left = copies;
    Rig rig(build, eager_settings(2));
    const std::string error = refusal_of<RunError>([&] {
      rig.run_ahead(1);
      rig.finish();
    });
    EXPECT_EQ(error, fmt::format("object {}: copying its state failed: worn out", object));
    EXPECT_EQ(rig.region(object).pending_count(), copies == 3 ? 2U : 1U) << "an event was lost";
  }
  EXPECT_EQ(Fragile::alive, 0);
}

}  // namespace rollback
}  // namespace weft::test
