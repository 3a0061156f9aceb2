#include <gtest/gtest.h>

#include <memory>
#include <utility>

#include "models/every_engine.hpp"
#include "packet/modules.hpp"
#include "packet/packet.hpp"

namespace weft::test::packet {

RunResult run_config(const std::string& name) {
  return run_on_every_engine([&] { return bundled_config(name); }, "packet").front();
}

// The first module is on line 2, and an output named "out" comes last.
std::string system_of(const std::string& modules) {
  return "{\"model\": {\"modules\": [\n" + modules + R"(, {"name": "out", "type": "output"}]}})";
}

RunResult run_system(const std::string& modules) {
  const auto config = [&] { return Simulation::from_json(system_of(modules)); };
  return run_on_every_engine(config, "packet").front();
}

TEST(Packet, DecimalTimesTieAtAnArbiter) {
  const std::string modules = R"(
      {"name": "a", "type": "input", "times": [0.1], "values": [1], "to": "copy"},
      {"name": "copy", "type": "operator", "function": "copy", "delay": 0.2, "to": "the merge:1"},
      {"name": "b", "type": "input", "times": [0.3], "values": [2], "to": "the merge:2"},
      {"name": "the merge", "type": "arbiter", "delay": 0.4, "to": "out"})";
  EXPECT_EQ(run_system(modules).lines(),
            (Lines{R"(0.7 "the merge" out 1)", R"(1.1 "the merge" out 2)"}));

  // Each of the times that the stronger bound adds up is rounded down.
  const auto coarse = [&] {
    return std::move(Simulation::from_json(system_of(modules)).set("time_resolution", 0.28));
  };
  EXPECT_EQ(run_on_every_engine(coarse, "packet").front().final_time(), 0.84);
}

TEST(Packet, ExamplePrintsTheDigitsLastFirst) {
  EXPECT_EQ(run_config("packet").lines(),
            (Lines{"5 divide digits 7", "11 divide digits 7", "17 divide digits 9",
                   "23 divide digits 1", "24 more done 0"}));
}

TEST(Packet, Figure31DoesNotHangUp) {
  const RunResult result = run_config("papers/bryant-1977-fig-3-1");
  EXPECT_EQ(result.lines(), (Lines{"3 first arbiter 7", "5 arbiter adder 7", "10 second adder 5",
                                   "12 adder arbiter 12", "14 arbiter adder 12"}));
  EXPECT_EQ(result.number("results.modules.adder.waiting"), 1);
  EXPECT_EQ(result.stop_reason(), "drained");
}

TEST(Packet, Figure41EndsWithItsLastPacketAt97) {
  const RunResult result = run_config("papers/bryant-1977-fig-4-1");
  EXPECT_EQ(result.lines().back(), "97 switch out 0");
  EXPECT_EQ(result.final_time(), 97);
  EXPECT_EQ(result.stop_reason(), "drained");
}

TEST(Packet, Figure51FiresAt100UnderEitherBound) {
  for (const bool strong : {true, false}) {
    const auto config = [&] {
      return std::move(
          bundled_config("papers/bryant-1977-fig-5-1").set("model.strong_bound", strong));
    };
    EXPECT_EQ(run_on_every_engine(config, "packet").front().lines(),
              (Lines{"9 early M2 1", "10 M2 M1 1", "100 late M1 2", "102 M1 M2 3", "102 M1 M3 3",
                     "103 M2 M1 3"}));
  }
}

// Prints a module's earliest output after each of its events.
class WatchedModule : public SimulationObject {
 public:
  explicit WatchedModule(std::unique_ptr<SimulationObject> module) : module_(std::move(module)) {}

  void initialize(Context& context) override { module_->initialize(context); }
  void execute(Context& context, const Event& event) override {
    module_->execute(context, event);
    context.print("{} at {}: {}", context.self(), context.now(),
                  module_->earliest_output(context.now()));
  }
  State* weft_state() override { return module_->weft_state(); }

 private:
  std::unique_ptr<SimulationObject> module_;
};

struct WatchedSystem : Model {
  models::packet::Wiring wiring;

  void build(Builder& builder, Parameters& parameters) override {
    wiring = models::packet::read_wiring(parameters);
    builder.add(wiring.modules.size(),
                [this](ObjectId id) { return WatchedModule(make_module(wiring, id)); });
  }
};

Lines promises_of_m1(bool strong) {
  Lines lines = bundled_config("papers/bryant-1977-fig-5-1")
                    .set("model.strong_bound", strong)
                    .set("engine", "sequential")
                    .run<WatchedSystem>()
                    .lines();
  std::erase_if(lines, [](const std::string& line) { return !line.starts_with("2 at "); });
  return lines;
}

TEST(Packet, FiringRuleGivesTheStrongerBoundOfFigure51) {
  EXPECT_EQ(promises_of_m1(true), (Lines{"2 at 10: 102", "2 at 100: 102", "2 at 100: inf",
                                         "2 at 102: inf", "2 at 103: inf"}));
  EXPECT_EQ(promises_of_m1(false).front(), "2 at 10: 10");
}

TEST(Packet, ArbiterTakesTheOldestPacketThenTheLowestPortOneDelayApart) {
  const RunResult result = run_system(R"(
      {"name": "b", "type": "input", "times": [1, 2], "values": [20, 21], "to": "merge:2"},
      {"name": "a", "type": "input", "times": [1, 3], "values": [10, 11], "to": "merge:1"},
      {"name": "merge", "type": "arbiter", "delay": 5, "to": "out"})");
  EXPECT_EQ(result.lines(),
            (Lines{"6 merge out 10", "11 merge out 20", "16 merge out 21", "21 merge out 11"}));
}

TEST(Packet, SwitchRoutesBySign) {
  const RunResult result = run_system(R"(
      {"name": "in", "type": "input", "times": [0, 1, 2], "values": [5, -5, 0], "to": "s"},
      {"name": "s", "type": "switch", "to": {"negative": "n", "zero": "z", "positive": "out"}},
      {"name": "n", "type": "output"}, {"name": "z", "type": "output"})");
  EXPECT_EQ(result.lines(), (Lines{"1 s out 5", "2 s n -5", "3 s z 0"}));
}

TEST(Packet, OperatorComputesOneFunctionForEachOutput) {
  const RunResult result = run_system(R"(
      {"name": "a", "type": "input", "times": [0], "values": [17], "to": "f:1"},
      {"name": "b", "type": "input", "times": [4], "values": [5], "to": "f:2"},
      {"name": "f", "type": "operator",
       "function": ["copy", "add", "subtract", "multiply", "quotient", "remainder", "min", "max"],
       "to": ["out", "out", "out", "out", "out", "out", "out", "out"]})");
  EXPECT_EQ(result.lines(), (Lines{"5 f out 17", "5 f out 22", "5 f out 12", "5 f out 85",
                                   "5 f out 3", "5 f out 2", "5 f out 5", "5 f out 17"}));
}

TEST(Packet, DivisionByZeroAndOverflowFailTheRun) {
  for (const char* operation :
       {R"("quotient", "constant": 0)", R"("multiply", "constant": 1e15)"}) {
    const std::string config = system_of(
        R"({"name": "a", "type": "input", "times": [0], "values": [100000], "to": "f"},
           {"name": "f", "type": "operator", "to": "out", "function": )" +
        std::string(operation) + "}");
    EXPECT_THROW(run_sequential(Simulation::from_json(config), "packet"), RunError) << operation;
  }
}

TEST(Packet, BadWiringIsRefusedByNameAndLine) {
  const std::string input = R"({"name": "in", "type": "input", "times": [1], "values": [1], )";
  const std::string loop = R"({"name": "f", "type": "operator", "to": "f", )";
  const std::string arbiter = R"({"name": "a", "type": "arbiter", "to": "out"})";
  const std::pair<std::string, std::string> cases[] = {
      {input + R"("to": "addr:1"})", R"(module "in" names an unknown module, "addr")"},
      {input + R"("to": "a:0"}, )" + arbiter, "ports are 1 to"},
      {input + R"("to": "a:2"}, )" + arbiter, R"("a" has nothing wired to its input port 1)"},
      {input + R"("to": "in"})", "no such input port"},
      {input + R"("to": "f"}, )" + loop + R"("function": "copy"})", R"("in" already feeds)"},
      {loop + R"("function": "sine"})", R"("f" is "sine")"},
      {loop + R"("function": ["add", "min"]})", "one for each entry"},
      {loop + R"("function": "add", "delay": 0})", "delay"},
      {R"({"name": "in", "type": "input", "times": [1], "values": [], "to": "out"})", "as many as"},
      {R"({"name": "g", "type": "gate"})", R"("g" must be input, operator)"},
      {R"({"name": "out", "type": "output"})", R"("out" is taken)"},
  };
  for (const auto& [modules, cause] : cases) expect_refusal(system_of(modules), "packet", cause);
}

}  // namespace weft::test::packet
