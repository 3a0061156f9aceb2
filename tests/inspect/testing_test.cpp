#include <weft/testing.hpp>

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include <weft/weft.hpp>

namespace weft::testing_test {

struct Note : EventOf<Note> {
  std::string text;

  Note() = default;
  explicit Note(std::string words) : text(std::move(words)) {}
  void fields(auto& visit) { visit("text", text); }
};

struct Silence : EventOf<Silence> {};

struct Watch : StateOf<Watch> {
  Timer timer;
  int notes = 0;

  void fields(auto& visit) {
    visit("timer", timer);
    visit("notes", notes);
  }
};

// Echoes each note after 1, and complains after 10 without one.
class Watchdog : public ObjectWith<Watch> {
 public:
  void initialize(Context& context) override {
    context.print("{}", context.random()());
    state().timer = context.start_timer(10, Silence{});
  }

  void execute(Context& context, const Event& event) override {
    const auto* note = event.as<Note>();
    if (note == nullptr) return context.print("silence at {}", context.now());
    if (note->text.empty()) throw std::invalid_argument("an empty note");
    ++state().notes;
    context.send(context.sender(), 1, *note, Priority{3});
    context.cancel(state().timer);
    state().timer = context.start_timer(10, Silence{});
  }

  void finalize(Results& results) const override {
    results.add("rate", state().notes / results.end_time());
  }
};

using Lines = std::vector<std::string>;

TEST(Harness, ShowsStateAndSendsThatOutliveIt) {
  const std::string text(100, 'x');
  std::vector<Sent> sent;
  {
    Harness harness(Watchdog{});
    harness.deliver(2, Note(text), 7);
    EXPECT_EQ(harness.state().notes, 1);
    sent = harness.sent();
  }
  ASSERT_EQ(sent.size(), 1U);
  EXPECT_EQ(sent[0].to, 7U);
  EXPECT_EQ(sent[0].time, 3);
  EXPECT_EQ(sent[0].priority.value, 3);
  EXPECT_TRUE(*sent[0].event == Note(text));
}

TEST(Harness, ACancelledTimerNeverFires) {
  Harness harness(Watchdog{});
  harness.deliver(4, Note("a"), 1);
  ASSERT_EQ(harness.timers().size(), 1U);
  EXPECT_EQ(harness.timers()[0].time, 14);
  EXPECT_TRUE(harness.fire_next());
  EXPECT_EQ(harness.lines(), Lines{"silence at 14"});
  EXPECT_TRUE(harness.sent().empty());
  EXPECT_FALSE(harness.fire_next());
}

TEST(Harness, TimersAndDeliveriesRunInEventOrder) {
  Harness harness(Watchdog{});
  harness.deliver(10, Note("urgent"), 1, Priority{-1});
  EXPECT_EQ(harness.lines(), Lines{});
  harness.deliver(20, *harness.sent()[0].event, 1);
  EXPECT_EQ(harness.lines(), Lines{"silence at 20"});
  harness.advance_to(30);
  EXPECT_EQ(harness.lines(), Lines{"silence at 30"});
  harness.advance_to(40);
  EXPECT_EQ(harness.result("rate"), 0.05);
}

TEST(Harness, TheRandomStreamIsThatOfARun) {
  struct Kennel : Model {
    void build(Builder& builder, Parameters&) override {
      builder.add(3, [](ObjectId) { return Watchdog(); });
    }
  };
  const auto run = Simulation::from_json(R"({"seed": 5, "engine": "sequential"})").run<Kennel>();
  EXPECT_EQ(Harness(Watchdog{}, {.self = 2, .seed = 5}).lines(), Lines{run.lines().at(2)});
}

struct Lane {
  Random random;

  void fields(auto& visit) { visit("random", random); }
};

struct Road : StateOf<Road> {
  std::vector<Lane> lanes;

  void fields(auto& visit) { visit("lanes", lanes); }
};

TEST(Harness, AStateMayKeepStreamsInPlainStructs) {
  struct Builders : ObjectWith<Road> {
    void execute(Context&, const Event&) override { state().lanes.push_back({}); }
  };
  Harness harness(Builders{});
  harness.deliver(1, Silence{});
  EXPECT_EQ(harness.state().lanes.at(0).random, Random(0, 0));
}

TEST(Harness, ModelErrorsAndMisuseAreThrown) {
  Harness harness(Watchdog{}, {.objects = 2});
  EXPECT_THROW(harness.deliver(1, Note(""), 1), RunError);
  EXPECT_THROW(harness.deliver(1, Note("to nobody"), 2), RunError);
  EXPECT_THROW(harness.deliver(0.5, Note("late"), 1), RunError);
  EXPECT_THROW(harness.advance_to(never), RunError);
  EXPECT_NO_THROW(harness.deliver(1, Note("fine"), 1));
  EXPECT_THROW(Harness(Watchdog{}, {.lookahead = 2}).deliver(1, Note("hasty"), 1), RunError);
  EXPECT_THROW(Harness(Watchdog{}, {.self = 2, .objects = 2}), RunError);
}

}  // namespace weft::testing_test
