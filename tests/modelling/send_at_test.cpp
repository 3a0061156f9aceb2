#include <gtest/gtest.h>

#include <cmath>

#include "support/script.hpp"
#include "support/scripted_model.hpp"

namespace weft::test::send_at {

// Object 0 does `act` at time `when`, and every later note is printed.
Build acting_at(Time when, const std::function<void(Context&)>& act, Time lookahead = 0) {
  return [=](Builder& builder) {
    Script{2,
           [=](Context& context, Notebook&) {
             if (context.self() == 0) context.send_at(0, when, Note("act"));
           },
           [=](Context& context, Notebook& notebook, const std::string& text) {
             if (text == "act") return act(context);
             Script::print_note(context, notebook, text);
           }}(builder);
    builder.lookahead(lookahead);
  };
}

TEST(SendAt, ArrivesAtATimeThatADelayWouldMiss) {
  constexpr Time now = 0.2;
  constexpr Time time = 0.9;
  static_assert(now + (time - now) != time);
  const KernelRun run = run_everywhere(acting_at(now, [](Context& context) {
    context.send_at(1, time, Note("second"), Priority{1});
    context.send_at(1, time, Note("first"));
    context.send_at(1, now, Note("at once"));
    const Timer timer = context.start_timer_at(0.5, Note("cancelled"));
    EXPECT_EQ(timer.due(), 0.5);
    context.cancel(timer);
    context.start_timer_at(2, static_cast<const Event&>(Note("timer")));
  }));
  EXPECT_EQ(run.lines, (std::vector<std::string>{"0.2 1 at once", "0.9 1 first", "0.9 1 second",
                                                 "2 0 timer"}));
}

TEST(SendAt, GivesTheDigestOfTheSameSendWithADelay) {
  const auto digest = [](const std::function<void(Context&)>& act) {
    return run_reference(acting_at(1, act), {}).outcome.digest;
  };
  EXPECT_EQ(digest([](Context& context) { context.send_at(1, 3, Note("x")); }),
            digest([](Context& context) { context.send(1, 2, Note("x")); }));
}

TEST(SendAt, IsRoundedToTheResolution) {
  detail::Settings settings;
  settings.time_resolution = 1e-9;
  const auto act = [](Context& context) {
    context.send_at(1, std::nextafter(0.3, 0), Note("now"));
    context.send_at(1, 0.4 + 1e-12, Note("later"));
  };
  EXPECT_EQ(run_reference(acting_at(0.1 + 0.2, act), settings).lines,
            (std::vector<std::string>{"0.3 1 now", "0.4 1 later"}));
}

TEST(SendAt, BadTimeIsAModelErrorThatNamesIt) {
  const auto error = [](ObjectId to, Time time) {
    const auto act = [=](Context& context) { context.send_at(to, time, Token()); };
    return run_everywhere(acting_at(5, act, 2)).error;
  };
  const std::string sent =
      "object 0, at time 5, on an event from sender object 0: sent weft::test::Token ";
  EXPECT_EQ(error(0, 4), sent + "for time 4, which is in the past; it must be now() or later");
  EXPECT_EQ(error(0, never), sent + "for time inf; a time must be finite");
  EXPECT_EQ(error(0, std::nan("")), sent + "for time nan; a time must be finite");
  EXPECT_EQ(error(1, 6),
            sent + "to object 1 for time 6, which is within the promised lookahead of 2");
  EXPECT_EQ(error(2, 9), sent + "to object 2, which does not exist: the model has 2 objects");
}

}  // namespace weft::test::send_at
