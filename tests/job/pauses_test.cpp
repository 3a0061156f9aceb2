// A host program that drives a Simulation.
#include <cmath>

#include "job/depots.hpp"

namespace weft::test::pauses {

const Overrides layouts[] = {
    {{"engine", "sequential"}},
    {{"engine", "time-warp"}, {"adapt", "true"}},
    {{"engine", "time-warp"}, {"threads", "2"}, {"audit", "true"}},
    {{"engine", "null-message"}, {"threads", "2"}, {"audit", "true"}},
    {{"engine", "deadlock-recovery"}, {"threads", "1"}, {"partitions", "3"}},
    {{"engine", "conditional-event"}, {"threads", "1"}, {"partitions", "3"}}};

Crate crate_labelled(std::string label) {
  Crate crate;
  crate.label = std::move(label);
  return crate;
}

TEST(Pauses, WithNothingPutInChangeNoAnswerAndShowTheResultsSoFar) {
  const DepotRuns plain;
  const RunResult at_three = plain.run({{"end_time", "3"}});
  const RunResult whole = plain.run();
  for (const Overrides& layout : layouts) {
    const DepotRuns runs;
    Simulation simulation = runs.simulation(layout);
    simulation.start<Depots>();
    std::vector<std::string> lines;
    for (Time time = 0; simulation.advance_to(time); time += 0.25) {
      EXPECT_EQ(simulation.now(), time);
      const RunResult so_far = simulation.results();
      lines.insert(lines.end(), so_far.lines().begin(), so_far.lines().end());
      if (time != 3) continue;
      EXPECT_EQ(so_far.digest(), at_three.digest());
      EXPECT_EQ(so_far.json("results"), at_three.json("results"));
      EXPECT_EQ(lines, at_three.lines());
      EXPECT_EQ(lines_in(runs.folder.read("events.jsonl")).size(), lines.size());
    }
    const RunResult result = simulation.finish();
    EXPECT_EQ(result.stop_reason(), "end_time");
    EXPECT_EQ(result.digest(), whole.digest());
    EXPECT_EQ(result.lines(), whole.lines());
    EXPECT_EQ(runs.files(), plain.files());
  }
}

WEFT_STRUCT(Raise, (int)by);

TEST(Pauses, AHostCanPutInAPlainStruct) {
  struct Counter : ObjectOf<Counter, void, Raise> {
    static void on(Context& context, const Raise& raise) { context.print("{}", raise.by); }
  };
  struct OneCounter : Model {
    void build(Builder& builder, Parameters& /*parameters*/) override {
      builder.add(1, [](ObjectId) { return Counter(); });
    }
  };
  const DepotRuns runs;
  Simulation simulation = runs.simulation(layouts[0]);
  simulation.start<OneCounter>();
  simulation.send_at(0, 1, Raise{.by = 7});
  EXPECT_EQ(simulation.finish().lines(), std::vector<std::string>{"7"});
}

TEST(Pauses, EventsThatArePutInGiveOneAnswerOnEveryEngine) {
  std::vector<std::string> answers;
  for (const Overrides& layout : layouts) {
    const DepotRuns runs;
    Simulation simulation = runs.simulation(layout);
    simulation.start<Depots>();
    for (int time = 0; simulation.advance_to(time); ++time) {
      const auto to = static_cast<ObjectId>(simulation.results().number("results.crates")) % 8;
      simulation.send_at(to, time, crate_labelled("now"));
      simulation.send_at(7 - to, time + 1.5, crate_labelled("later"));
    }
    const std::string digest = simulation.finish().digest();
    answers.push_back(digest + runs.files());
    EXPECT_EQ(answers.back(), answers.front()) << layout.at("engine");
  }
  EXPECT_TRUE(has_part(answers.front(), R"({"time":1.5,"receiver":7,"sender":7,)"));
}

TEST(Pauses, EventsForOneTimeRunByPriorityAndThenAsSentEvenAcrossACheckpoint) {
  const DepotRuns runs;
  Simulation simulation = runs.simulation({{"checkpoint.file", runs.folder.path("k")}});
  simulation.start<Depots>().advance_to(2);
  simulation.send_at(1, 4, crate_labelled("b"));
  simulation.send_at(1, 4, crate_labelled("c"));
  simulation.interrupt();
  EXPECT_FALSE(simulation.advance_to(3));
  EXPECT_EQ(simulation.finish().stop_reason(), "interrupted");

  EXPECT_EQ(simulation.resume(runs.folder.path("k")).start<Depots>().now(), 2);
  simulation.send_at(1, 4, crate_labelled("d"));
  simulation.send_at(1, 4, crate_labelled("a"), Priority{-1});
  const RunResult result = simulation.finish();
  std::string labels;
  for (const std::string& line : result.lines())
    labels += line.starts_with("4 ") ? line.substr(2) : "";
  EXPECT_EQ(labels, "abcd");
}

TEST(Pauses, ARunThatHasDrainedCanBeGivenMore) {
  const DepotRuns runs;
  Simulation simulation = runs.simulation({{"model.last", "0"}, {"end_time", "null"}});
  EXPECT_TRUE(simulation.start<Depots>().advance_to(5));
  EXPECT_EQ(simulation.results().stop_reason(), "drained");
  simulation.send_at(0, 6, Crate());
  const RunResult result = simulation.finish();
  EXPECT_EQ(result.final_time(), 6);
  EXPECT_EQ(result.number("results.crates"), 9);
}

TEST(Pauses, ABadArgumentIsRefusedAndTheRunGoesOn) {
  const DepotRuns runs;
  const std::string digest = runs.run().digest();
  Simulation simulation = runs.simulation();
  simulation.start<Depots>().advance_to(2);
  for (const Time time : {1.0, never, std::nan("")}) {
    EXPECT_TRUE(has_part(refusal_of([&] { simulation.advance_to(time); }), "run is at time 2"));
    EXPECT_TRUE(
        has_part(refusal_of([&] { simulation.send_at(0, time, Crate()); }), "run is at time 2"));
  }
  EXPECT_TRUE(has_part(refusal_of([&] { simulation.send_at(8, 3, Crate()); }), "has 8 objects"));
  EXPECT_EQ(simulation.finish().digest(), digest);
}

TEST(Pauses, AFailureEndsTheRunAndACallWithNoRunIsRefused) {
  const DepotRuns runs;
  Simulation simulation = runs.simulation();
  const auto advance = [&] { simulation.advance_to(5); };
  EXPECT_TRUE(has_part(refusal_of<RunError>(advance), "call start() first"));

  Ticks model([&](Context& /*context*/) { simulation.results(); });
  simulation.start(model);
  EXPECT_TRUE(has_part(refusal_of<RunError>(advance), "only interrupt() may be made during a run"));
  EXPECT_TRUE(has_part(refusal_of<RunError>(advance), "call start() first"));
  EXPECT_EQ(simulation.run<Depots>().stop_reason(), "end_time");
}

}  // namespace weft::test::pauses
