#include "cli/trial.hpp"

#include <unistd.h>

#include <gtest/gtest.h>

#include "support/scripted_model.hpp"

namespace weft::trial_test {

using detail::Extent;

// A clock that never ends, but takes its process down at time 100.
class Doomed : public Model {
  void build(Builder& builder, Parameters& /*parameters*/) override {
    test::add_scripted(builder, 1, test::tokens_at_first(1), [](Context& context) {
      if (context.now() == 100) _exit(7);
      context.send(0, 1, test::Token{});
    });
  }
};

// A trial catches signals, so it gets a process of its own. Exits with the time that it reached.
void exit_after_trial_to(Time time) {
  Doomed model;
  const detail::Job job(detail::read_config(detail::Document::from_text("c", "{}")), model);
  const auto trial = try_two_threads(job, {Extent::Stop::event_limit, 0, time});
  if (!trial) _exit(1);
  _exit(trial->speedup == 1 ? static_cast<int>(trial->time) : 2);
}

TEST(Trial, GoesNoFurtherThanTheAnalysisAndFindsNoGainInOneObject) {
  EXPECT_EXIT(exit_after_trial_to(99), testing::ExitedWithCode(99), "");
}

TEST(Trial, ARunThatDiesGivesNoFigureAndLeavesTheCallerAlive) {
  EXPECT_EXIT(exit_after_trial_to(100), testing::ExitedWithCode(1), "");
}

}  // namespace weft::trial_test
