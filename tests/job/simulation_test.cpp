#include <weft/weft.hpp>

#include <future>
#include <stdexcept>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "support/refusal.hpp"
#include "support/temp_folder.hpp"

namespace weft::simulation_test {

using test::refusal_of;

struct Ball : EventOf<Ball> {};

struct Hits : StateOf<Hits> {
  int count = 0;
  void fields(auto& visit) { visit("count", count); }
};

// Returns the ball after one unit of time, until time `last`.
class Player : public ObjectWith<Hits> {
 public:
  Player(Time last, std::string fault) : last_(last), fault_(std::move(fault)) {}

  void initialize(Context& context) override {
    if (context.self() == 0) context.send(1, 1, Ball{});
  }
  void execute(Context& context, const Event& /*event*/) override {
    if (fault_ == "execute" && context.now() == 3) throw std::logic_error("dropped");
    ++state().count;
    context.print("hit {}", context.now());
    if (context.now() < last_) context.send(context.sender(), 1, Ball{});
  }
  void finalize(Results& results) const override {
    if (fault_ == "finalize") throw std::logic_error("dropped");
    results.group("game.1").add("hits", state().count);
  }

 private:
  Time last_;
  std::string fault_;
};

class Rally : public Model {
 public:
  void build(Builder& builder, Parameters& parameters) override {
    const Time last = parameters.get<Time>("last", 3);
    fault_ = parameters.get<std::string>("fault", "");
    parameters.find_path("rules");
    if (fault_ == "build") throw std::logic_error("dropped");
    if (fault_ == "warn") builder.warn("windy");
    builder.add(2, [last, fault = fault_](ObjectId) { return Player(last, fault); });
  }
  void summarize(Results& /*results*/) const override {
    if (fault_ == "summarize") throw std::logic_error("dropped");
  }

 private:
  std::string fault_;
};

Simulation rally() { return Simulation::from_json(R"({"engine": "sequential"})"); }

TEST(Simulation, TheResultHasTheAnswerAndTheLines) {
  const RunResult result = rally().run<Rally>();
  EXPECT_EQ(result.stop_reason(), "drained");
  EXPECT_EQ(result.final_time(), 3);
  EXPECT_EQ(result.number("results.game.1.hits"), 3);
  EXPECT_EQ(result.number("statistics.events_committed"), 3);
  EXPECT_EQ(result.json("config.model"), R"({"fault": "", "last": 3})");
  EXPECT_EQ(result.lines(), (std::vector<std::string>{"hit 1", "hit 2", "hit 3"}));
  EXPECT_FALSE(result.has("results.misses"));
  EXPECT_THROW(result.number("results.misses"), std::out_of_range);
  EXPECT_THROW(result.number("digest"), std::out_of_range);
}

TEST(Simulation, TheResultsConfigRunsAgainAsItIs) {
  const RunResult first = rally().set("end_time", 2.5).set("model.last", 9).run<Rally>();
  const RunResult again = Simulation::from_json(first.json("config")).run<Rally>();
  EXPECT_EQ(first.stop_reason(), "end_time");
  EXPECT_EQ(again.digest(), first.digest());
  EXPECT_EQ(again.json("config"), first.json("config"));
}

TEST(Simulation, SeveralRunAtOnce) {
  const auto digest_of = [](std::size_t i) {
    return Simulation::from_json("{}")
        .set("threads", 2)
        .set("model.last", 200 + i)
        .run<Rally>()
        .digest();
  };
  std::vector<std::future<std::string>> runs(4);
  for (std::size_t i = 0; i < runs.size(); ++i)
    runs[i] = std::async(std::launch::async, digest_of, i);
  for (std::size_t i = 0; i < runs.size(); ++i) EXPECT_EQ(runs[i].get(), digest_of(i));
  EXPECT_NE(digest_of(0), digest_of(1));
}

TEST(Simulation, AnInterruptStopsOneRunWithAllItsLinesGiven) {
  Simulation simulation = rally();
  double lines = 0;
  simulation.set("model.last", 1e15).on_line([&](std::string_view) {
    if (++lines == 10) simulation.interrupt();
  });
  const RunResult result = simulation.run<Rally>();
  EXPECT_EQ(result.stop_reason(), "interrupted");
  EXPECT_EQ(result.number("statistics.events_committed"), lines);
  EXPECT_TRUE(result.lines().empty());
  EXPECT_EQ(simulation.set("model.last", 1e4).run<Rally>().stop_reason(), "drained");
}

TEST(Simulation, WhatTheModelThrowsIsARunError) {
  for (const std::string function : {"build", "finalize", "summarize"}) {
    const std::string where = function == "finalize" ? "object 0, at time 3: " : "";
    EXPECT_EQ(refusal_of<RunError>([&] { rally().set("model.fault", function).run<Rally>(); }),
              fmt::format("{}the model's {} failed: dropped", where, function));
  }
}

TEST(Simulation, WarningsReachTheCaller) {
  std::string warnings;
  rally()
      .set("model.fault", "warn")
      .on_warning([&](std::string_view text) { warnings += text; })
      .run<Rally>();
  EXPECT_EQ(warnings, "windy");
}

TEST(Simulation, AFailedRunKeepsItsLinesAndTheLastResult) {
  const test::TempFolder folder;
  Simulation simulation = Simulation::from_file(folder.write(
      "c.json", R"({"engine": "sequential", "output": {"text": "t", "result": "r"}})"));
  const RunResult result = simulation.run<Rally>();
  EXPECT_EQ(folder.read("t"), "hit 1\nhit 2\nhit 3\n");
  EXPECT_THROW(simulation.set("model.fault", "execute").run<Rally>(), RunError);
  EXPECT_EQ(folder.read("t"), "hit 1\nhit 2\n");
  EXPECT_EQ(folder.read("r"), result.json());
}

TEST(Simulation, AnOutputMayNotBeAnInput) {
  const test::TempFolder folder;
  const std::string rules = folder.write("rules", "keep");
  const std::string message =
      refusal_of([&] { rally().set("model.rules", rules).set("output.text", rules).run<Rally>(); });
  EXPECT_TRUE(message.ends_with("output.text is the same file as model.rules; choose another"))
      << message;
  EXPECT_EQ(folder.read("rules"), "keep");
}

TEST(Simulation, ACheckpointsDraftMayNotBeAnInputOrAnOutput) {
  const test::TempFolder folder;
  for (const std::string key : {"output.text", "model.rules"}) {
    Simulation simulation = rally();
    simulation.set("checkpoint.file", folder.path("c")).set(key, folder.path("c.part"));
    const std::string message = refusal_of([&] { simulation.run<Rally>(); });
    EXPECT_TRUE(message.ends_with("c.part, which is " + key + "; rename one of them")) << message;
    folder.write("c.part", "keep");
    EXPECT_THROW(simulation.run<Rally>(), InputError);
    EXPECT_EQ(folder.read("c.part"), "keep");
  }
}

}  // namespace weft::simulation_test
