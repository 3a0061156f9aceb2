#include "prediction/prediction.hpp"

#include <gtest/gtest.h>

#include "support/scripted_model.hpp"

namespace weft::prediction_test {

using namespace detail;
using test::Token;
using Change = Remedy::Change;

struct FixedCosts : CostMeter {
  std::function<double(ObjectId)> handler;
  double save = 0;

  double end_handler(const Envelope& event) override { return handler(event.receiver); }
  double saving(const Value& /*state*/) override { return save; }
  double copying(const Value& /*event*/) override { return 0; }
};

FixedCosts each_costs(double handler, double save = 0) {
  FixedCosts costs;
  costs.handler = [handler](ObjectId) { return handler; };
  costs.save = save;
  return costs;
}

// A run that stops at an event limit counts as a long one.
Prediction predicted(const test::Build& build, FixedCosts costs,
                     const Reach& reach = {.events = 2000}, std::optional<Trial> trial = {}) {
  const auto blueprint = test::sealed_blueprint(build);
  const Analysis analysis =
      analyze_model(*blueprint, {}, Placement::block(blueprint->size(), 1), reach, &costs);
  return predict_speedup(*blueprint, {}, analysis, {}, trial);
}

test::Build ring(ObjectId objects, ObjectId tokens, ObjectId stride) {
  return [=](Builder& builder) {
    test::add_scripted(builder, objects, test::tokens_at_first(tokens), [=](Context& context) {
      context.send((context.self() + stride) % objects, 1, Token{});
    });
  };
}

TEST(Prediction, IndependentChainsGainUpToTheirNumber) {
  const Prediction prediction = predicted(ring(8, 8, 0), each_costs(10'000));
  ASSERT_EQ(prediction.speedup.size(), 10);
  for (const auto& [threads, speedup] : prediction.speedup) {
    EXPECT_NEAR(speedup / std::min(threads, 8U), 1, 0.02) << threads;
  }
  EXPECT_FALSE(prediction.remedy);
}

TEST(Prediction, OneChainGainsNothingWhateverIsChanged) {
  for (const ObjectId stride : {0, 1}) {
    const Prediction prediction = predicted(ring(8, 1, stride), each_costs(10'000));
    EXPECT_EQ(prediction.speedup.at(1024), 1);
    EXPECT_FALSE(prediction.remedy);
  }
}

TEST(Prediction, EventsCountByTheirCostAndNotByTheirNumber) {
  const auto clock_and_workers = [](Builder& builder) {
    test::add_scripted(builder, 9, test::tokens_at_first(9), [](Context& context) {
      context.send(context.self(), context.self() == 0 ? 1.0 / 128 : 1, Token{});
    });
  };
  FixedCosts costs = each_costs(20);
  EXPECT_LT(predicted(clock_and_workers, costs).speedup.at(2), 1.1);
  costs.handler = [](ObjectId id) { return id == 0 ? 20 : 100'000; };
  EXPECT_GT(predicted(clock_and_workers, costs).speedup.at(2), 1.8);
}

TEST(Prediction, MessagesOutweighOnlyShortHandlers) {
  const auto scattering = [](Builder& builder) {
    test::add_scripted(builder, 64, test::tokens_at_first(64), [](Context& context) {
      context.send(context.random().below(64), context.random().exponential(1), Token{});
    });
  };
  EXPECT_EQ(predicted(scattering, each_costs(10)).speedup.at(2), 1);
  EXPECT_GT(predicted(scattering, each_costs(10'000)).speedup.at(2), 1.4);
}

TEST(Prediction, TheLookaheadThatItAdvisesGivesTheGainThatItPromised) {
  // A model that places its objects itself makes no bet.
  const test::Build build = [](Builder& builder) {
    ring(512, 512, 1)(builder);
    builder.place([](ObjectId id, std::uint32_t partitions) { return id * partitions / 512; });
  };
  const Reach reach{.events = 8000};
  const Prediction before = predicted(build, each_costs(10), reach);
  ASSERT_TRUE(before.remedy);
  EXPECT_EQ(before.remedy->change, Change::declare_lookahead);
  EXPECT_EQ(before.remedy->lookahead, 1);

  const auto promising = [&](Builder& builder) {
    build(builder);
    builder.lookahead(1);
  };
  const Prediction after = predicted(promising, each_costs(10), reach);
  EXPECT_GT(after.speedup.at(2), 1.1 * before.speedup.at(2));
  EXPECT_NEAR(after.speedup.at(2), before.remedy->speedup, 0.05);

  const auto stopping = [&](Builder& builder) {
    promising(builder);
    builder.may_stop(0);
  };
  const Prediction without_notice = predicted(stopping, each_costs(10), reach);
  EXPECT_NEAR(without_notice.speedup.at(2), before.speedup.at(2), 0.05);
  EXPECT_FALSE(without_notice.remedy);
}

TEST(Prediction, ALookaheadThatTheRunWouldBetOnCountsAsIfDeclared) {
  const Reach reach{.events = 8000};
  const Prediction betting = predicted(ring(512, 512, 1), each_costs(10), reach);
  const auto promising = [](Builder& builder) {
    ring(512, 512, 1)(builder);
    builder.lookahead(1);
  };
  EXPECT_NEAR(betting.speedup.at(2), predicted(promising, each_costs(10), reach).speedup.at(2),
              0.05);
  EXPECT_FALSE(betting.remedy);
}

struct Ledger : StateOf<Ledger> {
  std::vector<char> pages = std::vector<char>(4000);

  void fields(auto& visit) { visit("pages", pages); }
};

// Pairs of objects that answer each other, every other time at once.
ObjectRange add_clerks(Builder& builder) {
  struct Clerk : ObjectWith<Ledger> {
    void initialize(Context& context) override {
      context.send(context.self(), context.random().exponential(1), Token{});
    }
    void execute(Context& context, const Event& /*event*/) override {
      const Time delay = context.self() % 2 == 0 ? 0 : context.random().exponential(1);
      context.send(context.self() ^ 1, delay, Token{});
    }
  };
  return builder.add(32, [](ObjectId) { return Clerk(); });
}

TEST(Prediction, AStateThatIsTooCostlyToSaveIsNamed) {
  const auto with_no_bet = [](Builder& builder) {
    add_clerks(builder);
    builder.may_stop(0);
  };
  EXPECT_GT(predicted(with_no_bet, each_costs(500, 10)).speedup.at(2), 1.5);
  const Prediction prediction = predicted(with_no_bet, each_costs(500, 1e6));
  EXPECT_LT(prediction.speedup.at(2), 1.25);
  ASSERT_TRUE(prediction.remedy);
  EXPECT_EQ(prediction.remedy->change, Change::cheapen_state);
  EXPECT_EQ(prediction.remedy->state_type, "weft::prediction_test::Ledger");
  EXPECT_GT(prediction.remedy->speedup, 1.5);
}

TEST(Prediction, ObjectsThatAreNeverSpeculatedWaitForGvt) {
  const auto cautious = [](Builder& builder) {
    const ObjectRange clerks = add_clerks(builder);
    builder.never_speculate(clerks);
  };
  EXPECT_LT(predicted(cautious, each_costs(500, 10)).speedup.at(2), 1.1);
}

TEST(Prediction, AServerThatTakesMostOfTheTimeIsToBeSplit) {
  const auto clients = [](Builder& builder) {
    test::add_scripted(builder, 33, test::tokens_at_first(32), [](Context& context) {
      if (context.self() == 32) return;
      context.send(context.self(), 1, Token{});
      context.send(32, 1, Token{});
    });
  };
  FixedCosts costs;
  costs.handler = [](ObjectId id) { return id == 32 ? 19'000 : 1000; };
  const Prediction prediction = predicted(clients, costs);
  EXPECT_LT(prediction.speedup.at(1024), 1.1);
  ASSERT_TRUE(prediction.remedy);
  EXPECT_EQ(prediction.remedy->change, Change::split_object);
  EXPECT_EQ(prediction.remedy->object, 32);
  EXPECT_NEAR(prediction.remedy->share, 0.95, 0.01);
  EXPECT_GT(prediction.remedy->speedup, 1.7);
}

TEST(Prediction, TheModelsOwnPlacementHoldsEvenIfItIsBadOrRefuses) {
  const auto placed = [](const std::function<std::uint32_t(ObjectId, std::uint32_t)>& rule) {
    const auto build = [&](Builder& builder) {
      ring(8, 8, 0)(builder);
      builder.place(rule);
    };
    return predicted(build, each_costs(10'000)).speedup;
  };
  EXPECT_EQ(placed([](ObjectId, std::uint32_t) { return 0U; }).at(1024), 1);
  const auto in_four = placed([](ObjectId id, std::uint32_t) { return id % 4; });
  EXPECT_EQ(in_four.at(2), 1);
  EXPECT_NEAR(in_four.at(8), 4, 0.1);
}

TEST(Prediction, AShortRunGainsOnlyIfItIsMadeLonger) {
  const Prediction prediction = predicted(ring(8, 8, 0), each_costs(10'000), {.end_time = 100});
  EXPECT_TRUE(prediction.is_too_short);
  EXPECT_EQ(prediction.speedup.at(1024), 1);
  ASSERT_TRUE(prediction.remedy);
  EXPECT_EQ(prediction.remedy->change, Change::run_longer);
  EXPECT_NEAR(prediction.remedy->speedup, 2, 0.05);
}

TEST(Prediction, ATrialScalesEveryFigure) {
  const Prediction prediction =
      predicted(ring(8, 8, 0), each_costs(10'000), {.events = 2000}, Trial{1.5, never});
  EXPECT_NEAR(prediction.replayed_speedup, 2, 0.05);
  EXPECT_DOUBLE_EQ(prediction.speedup.at(2), 1.5);
  EXPECT_NEAR(prediction.speedup.at(8), 6, 0.1);
}

TEST(CostRecord, ALongRunKeepsEvenlySpacedStretchesWithTheirCauses) {
  constexpr std::size_t length = CostRecord::stretch_events;
  const auto blueprint = test::sealed_blueprint(ring(2, 1, 1));
  FixedCosts costs = each_costs(7);
  const CostRecord record =
      analyze_model(*blueprint, {}, Placement::block(2, 1), {.events = 8 * length + 5}, &costs)
          .record;
  ASSERT_EQ(record.stretches.size(), 5);
  for (std::size_t i = 0; i < 5; ++i) {
    const CostRecord::Stretch& stretch = record.stretches[i];
    EXPECT_EQ(stretch.size(), i < 4 ? length : 5);
    EXPECT_EQ(stretch[0].sample.time, 2 * i * length);
    EXPECT_EQ(stretch[0].cause, CostRecord::none);
    EXPECT_EQ(stretch[4].cause, 3);
    EXPECT_EQ(stretch[4].sample.nanoseconds, 7);
  }
}

}  // namespace weft::prediction_test
