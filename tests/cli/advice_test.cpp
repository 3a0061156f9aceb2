#include "cli/advice.hpp"

#include <gtest/gtest.h>

#include "support/scripted_model.hpp"

namespace weft::advice_test {

using detail::Remedy;

// The advice on a model of one object, whose speed-up is `on_two` and then `on_more`.
std::vector<std::string> advice_for(double on_two, double on_more, std::optional<Remedy> remedy) {
  const auto blueprint = test::sealed_blueprint([](Builder& builder) {
    test::add_scripted(builder, 1, {}, {});
    builder.name(0, "server");
  });
  Json::Value report;
  report["events_committed"] = 1;
  report["average_parallelism"] = 1;
  report["states"]["types"]["Shop"]["advice"] = "Track its shelves.";
  detail::Prediction prediction;
  prediction.speedup = {{2, on_two}, {4, on_more}, {8, on_more}};
  prediction.remedy = std::move(remedy);
  return advise(report, prediction, *blueprint, {});
}

TEST(Advice, TheVerdictFollowsThePredictionAndNotTheCountOfEvents) {
  EXPECT_EQ(advice_for(1.5, 3, {}).at(0),
            "This model can go faster in parallel: expect a speed-up of about 1.5 on 2 threads, "
            "and about 3.0 on 4.");
  EXPECT_TRUE(advice_for(1.5, 1.5, {}).at(0).ends_with("about 1.5 on 2 threads."));
  EXPECT_TRUE(advice_for(1.1, 1.1, {}).at(0).starts_with("This model will not go faster"));
}

TEST(Advice, TheBestChangeIsNamedWithItsGain) {
  const auto expect = [](const Remedy& remedy, const std::string& words) {
    const std::string text = advice_for(1, 1, remedy).at(1);
    EXPECT_TRUE(text.starts_with(
        "One change would help most, for a speed-up of about 1.7 on 2 threads. " + words))
        << text;
  };
  using enum Remedy::Change;
  expect({.change = declare_lookahead, .speedup = 1.7, .lookahead = 0.12389},
         "Declare a lookahead of 0.123 ");
  expect({.change = declare_lookahead, .speedup = 1.7, .lookahead = 0.3 - 0.2},
         "Declare a lookahead of 0.1 ");
  expect({.change = cheapen_state, .speedup = 1.7, .state_type = "Shop"}, "Track its shelves.");
  expect({.change = split_object, .speedup = 1.7, .share = 0.9},
         "Split object 0 (server), which takes 90%");
}

}  // namespace weft::advice_test
