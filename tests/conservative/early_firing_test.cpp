#include <gtest/gtest.h>

#include "conservative/relay_network.hpp"

namespace weft::test::early_firing {

struct Ping : EventOf<Ping> {};

struct Heard : StateOf<Heard> {
  int pings = 0;

  void fields(auto& visit) { visit("pings", pings); }
};

enum class Rule { passes_own, passes_first, falls_silent };

// Object 0 has an event at 500, and object 1 sends it one for 400 only after 400 events of its own.
// Object 0 passes them on to object 2.
struct Junction : ObjectWith<Heard> {
  explicit Junction(Rule rule) : rule(rule) {}

  void initialize(Context& context) override {
    if (context.self() < 2) context.send(context.self(), context.self() == 0 ? 500 : 0, Ping{});
  }

  void execute(Context& context, const Event& /*event*/) override {
    const int pings = ++state().pings;
    if (context.self() == 1) context.send(pings < 400 ? 1 : 0, 1, Ping{});
    if (context.self() != 0) return;
    const bool is_own = context.sender() == 0;
    if (rule == Rule::passes_own     ? is_own
        : rule == Rule::passes_first ? pings == 1
                                     : is_own && pings == 1) {
      context.send(2, 1, Ping{});
    }
  }

  Rule rule;
};

class EarlyFiring : public testing::TestWithParam<std::string> {
 protected:
  // The first of a few schedules in which object 0 fires early.
  static KernelRun run(Rule rule, bool is_speculated = true) {
    const Build build = [=](Builder& builder) {
      builder.add(3, [=](ObjectId) { return Junction(rule); });
      builder.connect(1, 0, 1);
      builder.connect(0, 2, 1);
      builder.monotone({0, 1});
      if (!is_speculated) builder.never_speculate({0, 1});
    };
    detail::Settings settings;
    settings.engine = GetParam();
    settings.partitions = 3;
    KernelRun run;
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
      run = run_seeded(build, settings, seed);
      if (!run.error.empty()) break;
      EXPECT_EQ(run.answer(), run_reference(build, settings).answer());
      if (run.statistic("early_sends") != 0) break;
    }
    return run;
  }
};

TEST_P(EarlyFiring, AMonotoneObjectSendsBeforeAnEarlierInputArrives) {
  EXPECT_EQ(run(Rule::passes_own).statistic("early_sends"), 1);
}

TEST_P(EarlyFiring, AnObjectWhoseSendChangesOrVanishesFailsTheRun) {
  for (const Rule rule : {Rule::passes_first, Rule::falls_silent}) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "object 0, at time 500: it is declared monotone",
                        run(rule).error);
  }
}

TEST_P(EarlyFiring, AnObjectThatIsNeverSpeculatedWaits) {
  const KernelRun waited = run(Rule::passes_first, false);
  EXPECT_EQ(waited.error, "");
  EXPECT_EQ(waited.statistic("early_sends"), 0);
}

INSTANTIATE_TEST_SUITE_P(Engines, EarlyFiring, conservative_engines, name_of_engine);

}  // namespace weft::test::early_firing
