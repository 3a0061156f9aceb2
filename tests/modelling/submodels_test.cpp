#include <gtest/gtest.h>

#include <weft/weft.hpp>

#include "inspect/analysis.hpp"
#include "inspect/checker.hpp"
#include "support/refusal.hpp"
#include "support/scripted_model.hpp"

namespace weft::test::submodels {

WEFT_STRUCT(Passes, (int)count);

struct Stage : ObjectOf<Stage, Passes, Token> {
  Stage(ObjectId to, Time after) : next(to), delay(after) {}
  void initialize(Context& context) override {
    if (context.self() == 0) context.send(0, 0, Token());
  }
  void on(Context& context, const Token& token) {
    if (++state().count == 3) context.stop();
    context.send(next, delay, token);
  }
  void finalize(Results& results) const override { results.add("passes", state().count); }
  ObjectId next;
  Time delay;
};

// Passes a token along its stages, and then to `exit`.
struct Chain : Model {
  void build(Builder& builder, Parameters& parameters) override {
    const Time delay = parameters.get("delay", 1.0);
    stages = builder.add(parameters.get("stages", 2), [this, delay](ObjectId id) {
      return Stage(stages.contains(id + 1) ? id + 1 : exit, delay);
    });
    builder.name(stages[0], "entry");
    builder.lookahead(delay);
    builder.may_stop();
    if (delay > 9) builder.warn("it is slow");
  }
  void summarize(Results& results) const override {
    results.set("each", *results.number("passes") / stages.size());
  }
  ObjectRange stages;
  ObjectId exit = 0;
};

struct Pair : Model {
  explicit Pair(std::string name = "b") : second_name(std::move(name)) {}
  void build(Builder& builder, Parameters& parameters) override {
    auto& a = builder.include<Chain>("a", parameters.section("a"));
    a.exit = builder.include<Chain>(second_name, parameters.section("b")).stages[0];
  }
  void summarize(Results& results) const override {
    results.set("sum", *results.number("a.each") + *results.number(second_name + ".each"));
  }
  std::string second_name;
};

template <class M>
struct Outer : Model {
  void build(Builder& builder, Parameters& parameters) override {
    builder.include<M>("in", parameters.section("in"), "b");
  }
};

TEST(Submodels, EachHasItsOwnParametersAndResultsOnEveryEngine) {
  for (const char* engine : {"sequential", "time-warp", "null-message"}) {
    std::vector<std::string> warnings;
    const RunResult result =
        Simulation::from_json(R"({"model": {"in": {"b": {"stages": 3, "delay": 10}}}})")
            .set("engine", engine)
            .set("threads", 2)
            .on_warning([&](std::string_view warning) { warnings.emplace_back(warning); })
            .run<Outer<Pair>>();
    EXPECT_EQ(result.stop_reason(), "stopped");
    EXPECT_EQ(result.final_time(), 64);
    EXPECT_EQ(result.number("results.in.a.passes"), 5);
    EXPECT_EQ(result.number("results.in.b.passes"), 6);
    EXPECT_EQ(result.number("results.in.sum"), 4.5);
    EXPECT_EQ(result.number("config.model.in.a.stages"), 2);
    EXPECT_EQ(warnings, std::vector<std::string>{"in.b: it is slow"});
  }
}

TEST(Submodels, MistakesNameTheSubmodel) {
  const auto has = [](const std::string& text, const char* part) {
    EXPECT_NE(text.find(part), std::string::npos) << text;
  };
  has(refusal_of([] { Simulation::from_json(R"({"model": {"b": {"stage": 3}}})").run<Pair>(); }),
      "model.b.stage");
  has(refusal_of<RunError>([] {
        Pair twins("a");
        Simulation::from_json("{}").run(twins);
      }),
      "two models are included as \"a\"");
}

// A model that a test writes in place.
struct Part : Model {
  explicit Part(Build own) : body(std::move(own)) {}
  void build(Builder& builder, Parameters& /*parameters*/) override { body(builder); }
  Build body;
};

// Two submodels of two objects each, with what they and the model around them declare.
std::unique_ptr<detail::Blueprint> blueprint_of(const Build& a, const Build& b,
                                                const Build& outer) {
  return sealed_blueprint([&](Builder& builder) {
    for (const auto& [name, own] : {std::pair("a", a), {"b", b}}) {
      builder.include<Part>(name, Parameters(nullptr), [declare = own](Builder& inner) {
        inner.add(2, [](ObjectId id) { return Stage((id + 1) % 4, 1); });
        declare(inner);
      });
    }
    outer(builder);
  });
}

void nothing(Builder& /*builder*/) {}

TEST(Submodels, NoOnesPromiseBindsAnother) {
  const auto ahead = [](Time delay) { return [=](Builder& builder) { builder.lookahead(delay); }; };
  const auto arc = [](Builder& builder) { builder.connect(0, 1, 7); };
  EXPECT_EQ(blueprint_of(ahead(2), ahead(3), nothing)->open_lookahead(), 2);
  EXPECT_EQ(blueprint_of(ahead(2), nothing, nothing)->open_lookahead(), 0);
  EXPECT_EQ(blueprint_of(ahead(5), nothing, ahead(4))->open_lookahead(), 4);
  EXPECT_EQ(blueprint_of(arc, nothing, nothing)->open_lookahead(), 0);
  EXPECT_EQ(blueprint_of(nothing, nothing, arc)->open_lookahead(), 0);
  EXPECT_EQ(blueprint_of(arc, ahead(3), nothing)->open_lookahead(), 3);
  EXPECT_EQ(blueprint_of(arc, arc, arc)->open_lookahead(), never);
}

TEST(Submodels, PlacementsCountOnlyIfTheyCoverAllObjects) {
  const auto in = [](std::uint32_t partition) {
    return [=](Builder& builder) { builder.place([=](auto...) { return partition; }); };
  };
  EXPECT_FALSE(blueprint_of(in(1), nothing, nothing)->placement());
  const auto both = blueprint_of(in(1), in(0), nothing);
  EXPECT_EQ(both->placement()(1, 3), 1U);
  EXPECT_EQ(both->placement()(2, 3), 0U);
  EXPECT_EQ(blueprint_of(in(1), in(0), in(2))->placement()(1, 3), 2U);
}

TEST(Submodels, ObjectsAreNamedAfterThem) {
  const auto blueprint = blueprint_of(
      nothing, [](Builder& builder) { builder.name(3, "exit"); }, nothing);
  EXPECT_EQ(blueprint->describe(1), "object 1 (a)");
  EXPECT_EQ(blueprint->describe(3), "object 3 (b.exit)");
}

TEST(Submodels, CheckAndAnalyzeRunThemUpToTheStop) {
  const auto blueprint = blueprint_of(
      nothing, [](Builder& builder) { builder.may_stop(2); }, nothing);
  const detail::Extent checked = check_model(*blueprint, {}, {}, detail::ClockWait::no);
  const detail::Extent analysed =
      analyze_model(*blueprint, {}, detail::Placement::block(4, 2), {}).extent;
  for (const detail::Extent& extent : {checked, analysed}) {
    EXPECT_EQ(extent.stop, detail::Extent::Stop::stopped);
    EXPECT_EQ(extent.final_time, 10);
  }
}

}  // namespace weft::test::submodels
