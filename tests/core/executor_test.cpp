#include <gtest/gtest.h>

#include <cmath>

#include "support/script.hpp"

namespace weft::test {
namespace model_errors {

using Lines = std::vector<std::string>;
using Deed = std::function<void(Context&)>;

// Object 2 prints at times 1 and 3. At time 2, object 1 does the deed on a note from object 0.
Script doing(const Deed& deed) {
  return {3,
          [](Context& context, Notebook&) {
            if (context.self() != 0) return;
            context.send(2, 1, Note("before"));
            context.send(1, 2, Note("deed"));
            context.send(2, 3, Note("after"));
          },
          [deed](Context& context, Notebook& notebook, const std::string& text) {
            Script::print_note(context, notebook, text);
            if (text == "deed") deed(context);
          }};
}

std::string reason(const Build& build) {
  const std::string where = "object 1, at time 2, on an event from sender object 0: ";
  const KernelRun run = run_everywhere(build);
  EXPECT_EQ(run.lines, (Lines{"1 2 before", "2 1 deed"}));
  EXPECT_EQ(run.error.substr(0, where.size()), where);
  return run.error.substr(std::min(where.size(), run.error.size()));
}

Script sending(ObjectId to, Time delay) {
  return doing([=](Context& context) { context.send(to, delay, Note("x")); });
}

TEST(ModelErrors, AnExceptionEndsTheRunAfterAllEarlierOutput) {
  EXPECT_EQ(reason(doing([](Context&) { throw std::logic_error("oops"); })), "oops");
  EXPECT_EQ(reason(doing([](Context&) { throw 7; })),
            "threw something that is not a std::exception");
}

TEST(ModelErrors, ADelayMustBeFiniteAndNotNegative) {
  for (const auto& [delay, text] : {std::pair{-1.0, "-1"}, {never, "inf"}, {std::nan(""), "nan"}}) {
    EXPECT_EQ(reason(sending(1, delay)), std::string("sent weft::test::Note with a delay of ") +
                                             text + "; a delay must be finite and at least 0");
  }
}

TEST(ModelErrors, AReceiverMustExist) {
  EXPECT_EQ(reason(sending(3, 1)),
            "sent weft::test::Note to object 3, which does not exist: the model has 3 objects");
}

TEST(ModelErrors, ABrokenRuleFailsTheRunEvenIfTheHandlerCatchesIt) {
  const Script script =
      doing([](Context& context) { EXPECT_THROW(context.send(3, 1, Note()), RunError); });
  EXPECT_EQ(reason(script), reason(sending(3, 1)));
}

Build promising(Time lookahead, const Script& script) {
  return [=](Builder& builder) {
    script(builder);
    builder.lookahead(lookahead);
  };
}

TEST(ModelErrors, LookaheadBindsAllButSendsToOneselfAndInInitialize) {
  EXPECT_EQ(
      reason(promising(5, sending(0, 4))),
      "sent weft::test::Note to object 0 with a delay of 4, below the promised lookahead of 5");
  EXPECT_EQ(run_everywhere(promising(5, sending(1, 0))).lines,
            (Lines{"1 2 before", "2 1 deed", "2 1 x", "3 2 after"}));
}

TEST(ModelErrors, ArcsAloneForbidOtherSends) {
  const auto build = [](Builder& builder) {
    sending(0, 9)(builder);
    builder.connect(1, 2, 1);
  };
  EXPECT_EQ(reason(build),
            "sent weft::test::Note to object 0, but the model does not connect them");
}

TEST(ModelErrors, TheFirstErrorInInitializeIsReported) {
  const Script script{3, [](Context& context, Notebook&) {
                        context.print("{} starts", context.self());
                        if (context.self() != 0) throw std::runtime_error("no");
                      }};
  const KernelRun run = run_everywhere(script);
  EXPECT_EQ(run.lines, (Lines{"0 starts", "1 starts"}));
  EXPECT_EQ(run.error, "object 1, in initialize at time 0: no");
}

struct Badge {
  virtual ~Badge() = default;
};
struct BadgeFirst : Badge, EventOf<BadgeFirst> {
  std::string text;
  void fields(auto& visit) { visit("text", text); }
};

TEST(ModelErrors, AnEventWithAnotherBaseFirstIsRefusedHoweverItIsSent) {
  const Deed by_type = [](Context& context) { context.send(0, 1, BadgeFirst()); };
  const Deed by_base = [](Context& context) {
    context.send(0, 1, static_cast<const Event&>(BadgeFirst()));
  };
  for (const Deed& deed : {by_type, by_base}) {
    EXPECT_TRUE(reason(doing(deed)).ends_with("as its first base class"));
  }
}

// Found by fuzzing checkpoints: such a key equals nothing, not even itself.
TEST(ModelErrors, CancellingAHandleThatHoldsANanDoesNothing) {
  for (const std::string_view spoilt : {"due", "started"}) {
    const KernelRun run = run_everywhere(doing([=](Context& context) {
      Timer timer = context.start_timer(2, Note("fires"));
      auto spoil = [=]<class Field>(std::string_view name, Field& field) {
        if constexpr (std::is_same_v<Field, Time>) field = name == spoilt ? NAN : field;
      };
      timer.fields(spoil);
      context.cancel(timer);
    }));
    EXPECT_EQ(run.lines, (Lines{"1 2 before", "2 1 deed", "3 2 after", "4 1 fires"}));
  }
}

TEST(ModelErrors, AZeroDelayLoopIsNamed) {
  const Script script{3,
                      [](Context& context, Notebook&) {
                        if (context.self() == 0) context.send(0, 1, Note());
                      },
                      [](Context& context, Notebook&, const std::string&) {
                        context.send(2 - context.self(), 0, Note());
                      }};
  const std::string error =
      "object 0, at time 1, on an event from sender object 2: a loop of zero-delay events is more "
      "than 1000000 deep: ... -> object 2 -> object 0 -> object 2";
  EXPECT_EQ(run_reference(script, {}).error, error);
  EXPECT_EQ(run_seeded(script, eager_settings(2), 0).error, error);
}

}  // namespace model_errors
}  // namespace weft::test
