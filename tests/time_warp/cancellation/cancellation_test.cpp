#include <gtest/gtest.h>

#include "time_warp/rig.hpp"

namespace weft::test {
namespace cancellation {

// Object 1 reports to object 2 at each of 100 ticks, and runs far ahead. Object 0 pokes it ten
// times, early on, each time after hearing back. A poke changes the reports only if `pokes_matter`.
detail::Counters run_reporter(const char* policy, bool pokes_matter) {
  const Script script{
      3,
      [](Context& context, Notebook&) {
        if (context.self() == 0) context.send(0, 0, Note("again"));
        for (int i = 0; i < 100 && context.self() == 1; ++i) context.send(1, 50 + i, Note("tick"));
      },
      [=](Context& context, Notebook& notebook, const std::string& text) {
        if (text == "again") context.send(1, 1, Note("poke"));
        if (text == "poke" && ++notebook.count < 10) context.send(0, 1, Note("again"));
        if (text == "tick") {
          context.send(2, 1, Note(pokes_matter ? std::to_string(notebook.count) : "all is well"));
        }
      }};
  detail::Settings settings = eager_settings(2);
  settings.time_warp.cancellation = policy;
  Rig rig(script, settings);
  for (int poke = 0; poke <= 10; ++poke) {
    rig.run_ahead(1);
    rig.run_ahead(0);
  }
  rig.finish();
  return rig.statistics();
}

TEST(Cancellation, LazySendsNoAntimessageForWhatIsSentAgain) {
  EXPECT_EQ(run_reporter("aggressive", false)["antimessages"], 1000);
  const detail::Counters lazy = run_reporter("lazy", false);
  EXPECT_EQ(lazy["antimessages"], 0);
  EXPECT_EQ(lazy["lazy_hits"], 1000);
}

TEST(Cancellation, LazyCancelsWhatIsSentDifferently) {
  const detail::Counters lazy = run_reporter("lazy", true);
  EXPECT_EQ(lazy["antimessages"], 1000);
  EXPECT_EQ(lazy["lazy_misses"], 1000);
}

TEST(Cancellation, LazyStillFindsItsHitsBelowTheSafeBound) {
  const Script script{3,
                      [](Context& context, Notebook&) {
                        if (context.self() == 0) context.send(0, 0, Note("go"));
                        for (int i = 0; i < 5000 && context.self() == 1; ++i)
                          context.send(1, 11, Note("tick"));
                      },
                      [](Context& context, Notebook&, const std::string& text) {
                        if (text == "go") context.send(1, 10, Note("straggler"));
                        if (text == "tick") context.send(2, 10, Note());
                      }};
  detail::Settings settings = eager_settings(2);
  settings.time_warp.cancellation = "lazy";
  settings.time_warp.state_period = 1;  // or the object would wait for the safe bound
  Rig rig(
      [&](Builder& builder) {
        script(builder);
        builder.lookahead(10);
      },
      settings);
  rig.run_ahead(1);
  rig.finish();
  EXPECT_EQ(rig.statistics()["lazy_hits"], 5000);
}

TEST(Cancellation, DynamicTurnsLazyOnceLazinessWouldHavePaid) {
  EXPECT_EQ(run_reporter("dynamic", false)["antimessages"], 100) << "the first rollback's";
  EXPECT_EQ(run_reporter("dynamic", true)["antimessages"], 1000);
}

}  // namespace cancellation
}  // namespace weft::test
