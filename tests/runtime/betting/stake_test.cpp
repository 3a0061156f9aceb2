#include "runtime/betting/stake.hpp"

#include <gtest/gtest.h>

#include <set>
#include <tuple>

#include "core/running_handler.hpp"
#include "support/script.hpp"

namespace weft::test::stake {

// Delays are at least 0.5, but for one in about `rare`. Every event prints.
Script chatter(std::uint32_t rare) {
  return {12, [](Context& context, Notebook&) { context.send(context.self(), 0.1, Note("hello")); },
          [=](Context& context, Notebook& notebook, const std::string& text) {
            Random& random = context.random();
            notebook.text = fmt::format("{} for the {}th time", text, ++notebook.count);
            context.print("{} {} {}", context.now(), context.self(), notebook.text);
            const Time delay = random.below(rare) == 0 ? 0 : 0.5 + random.uniform() / 4;
            context.send(random.below(12U), delay, Note(text));
          }};
}

detail::Settings adapting() {
  detail::Settings settings = eager_settings(3, 400);
  settings.time_warp.window = 0.5;
  settings.time_warp.state_period = 1;
  settings.adapt = true;
  return settings;
}

// The statistics of 20 runs under the seeded scheduler, whose adapter bets at random, each of which
// must give the sequential answer.
detail::Counters run_often(const Build& build, const detail::Settings& settings = adapting()) {
  const std::string answer = run_reference(build, settings).answer();
  detail::Counters total;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const KernelRun run = run_seeded(build, settings, seed);
    EXPECT_EQ(run.answer(), answer) << "seed " << seed;
    total.combine(run.outcome.statistics);
  }
  return total;
}

TEST(Stake, ItAsksForNoCutBeforeTheLegHasMadeProgress) {
  const detail::Bet bet{1, 0.01, SIZE_MAX};
  detail::Stake stake;
  stake.pass(5, 1);
  EXPECT_FALSE(stake.needs_cut(bet));
  stake.pass(5, 100);
  EXPECT_TRUE(stake.needs_cut(bet));
  EXPECT_FALSE(stake.needs_cut({}));
}

TEST(Stake, ALostBetWritesNoLineTwiceAndLosesNone) {
  EXPECT_GT(run_often(chatter(60))["bets_lost"], 10);
}

TEST(Stake, ARunThatCouldNotTakeAnEventBackNeverBets) {
  const auto stopping = [](Builder& builder) {
    chatter(60)(builder);
    builder.may_stop(5);
  };
  EXPECT_EQ(run_often(stopping)["bets_lost"], 0);
  detail::Settings settings = adapting();
  settings.time_warp.never_speculated = {3};
  EXPECT_EQ(run_often(chatter(60), settings)["bets_lost"], 0);
}

// Object 1 floods itself unless object 0, which is far behind, calls that off at the last moment.
TEST(Stake, AFloodOfEventsThatALostBetTakesBackDoesNotEndTheRun) {
  const Script script{
      2, [](Context& context, Notebook&) { context.send(context.self(), 0, Note("tick")); },
      [](Context& context, Notebook& notebook, const std::string& text) {
        if (text == "off") notebook.count = 0;
        if (text == "flood" && notebook.count != 0) {
          for (int i = 0; i < 760; ++i) context.send(1, 1, Note());
        }
        if (text != "tick") return;
        if (context.self() == 1) {
          notebook.count = 1;
          context.send(1, 0.9995, Note("flood"));
          return context.send(1, 1, Note("tick"));
        }
        if (++notebook.count % 256 == 0) context.send(1, 0, Note("off"));
        context.send(0, 1.0 / 256, Note("tick"));
      }};
  detail::Settings settings = adapting();
  settings.partitions = 2;
  settings.end_time = 20;
  settings.memory_limit_bytes = 100'000;
  EXPECT_GT(run_often(script, settings)["bets_lost"], 10);
}

// A supervisor restarts a run only if the event that crashed may have run too early.
TEST(Stake, AnEventThatIsSaidToRunInTrueOrderSeesTheRightState) {
  Script script = chatter(60);
  std::set<std::tuple<Time, ObjectId, std::uint64_t>> in_true_order;
  script.on_note = [&, inner = script.on_note](Context& context, Notebook& notebook,
                                               const std::string& text) {
    const auto handler = detail::own_handler();
    if (handler && !handler->is_early)
      in_true_order.insert({context.now(), context.self(), notebook.count});
    inner(context, notebook, text);
  };
  run_reference(script, adapting());
  const std::size_t right = in_true_order.size();
  EXPECT_GT(right, 1000U);
  EXPECT_GT(run_often(script)["bets_lost"], 10);
  EXPECT_EQ(in_true_order.size(), right);
}

TEST(Stake, ALostBetKeepsWhatAHostHasSeenAndPutIn) {
  const auto drive = [](const detail::Settings& settings, std::optional<std::uint64_t> seed) {
    detail::Blueprint blueprint(settings.seed);
    Builder builder(blueprint);
    chatter(60)(builder);
    blueprint.seal();
    std::string seen;
    detail::RunHooks hooks;
    hooks.schedule_seed = seed;
    hooks.line = [&](std::string_view line) { seen += line; };
    const auto run = detail::start_run(blueprint, settings, hooks);
    for (int pause = 1; pause < 40; ++pause) {
      run->advance_to(10 * pause);
      seen += fmt::format("pause at {} with {}", run->time(), run->digest());
      if (pause % 4 == 0) run->send(0, run->time(), Note("from the host"), {});
    }
    const detail::Outcome outcome = run->finish({});
    return std::pair(seen + std::to_string(outcome.digest), outcome.statistics["bets_lost"]);
  };
  detail::Settings sequential;
  sequential.engine = "sequential";
  sequential.end_time = adapting().end_time;
  const std::string expected = drive(sequential, {}).first;
  double lost = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const auto [seen, bets_lost] = drive(adapting(), seed);
    EXPECT_TRUE(seen == expected) << "seed " << seed;
    lost += bets_lost;
  }
  EXPECT_GT(lost, 10);
}

}  // namespace weft::test::stake
