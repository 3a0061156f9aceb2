#include <gtest/gtest.h>

#include <algorithm>
#include <new>

#include "config/json_text.hpp"
#include "failures/fragile_model.hpp"
#include "job/job.hpp"
#include "support/random_model.hpp"

namespace weft::test::fragile {

struct Ending {
  std::string answer;  // empty after an error
  std::string error;
  std::string lines;
  Json::Value statistics;
  std::uint64_t calls = 0;
};

// The test's own allocations stay outside the fault: the lines have their room beforehand.
Ending run_with_fault(const detail::Job& job, std::uint64_t seed, Site site, std::uint64_t call,
                      Fault::Kind kind) {
  Ending ending;
  ending.lines.reserve(1 << 14);
  detail::RunHooks hooks;
  hooks.schedule_seed = seed;
  detail::Settings settings = job.settings();
  if (settings.adapt) {
    // So short a run would otherwise end before its first cut.
    settings.checkpoint.every = 2.5;
    hooks.save = [](const detail::Cut& /*cut*/) {};
  }
  hooks.line = [&](std::string_view line) { ending.lines.append(line).append("\n"); };
  try {
    Json::Value result;
    {
      const Fault fault(site, call, kind);
      result = job.run(settings, hooks);
      ending.calls = fault.calls();
    }
    ending.answer = result["digest"].asString() + detail::format_json_line(result["results"]);
    ending.statistics = result["statistics"];
  } catch (const RunError& error) {
    ending.error = error.what();
  } catch (const std::bad_alloc&) {
    ending.error = "out of memory";  // as Simulation and the command line report it
  }
  return ending;
}

detail::Config config_for(const std::string& settings) {
  const std::string text = fmt::format(R"({{"end_time": 10, "partitions": 3, {}}})", settings);
  return detail::read_config(detail::Document::from_text("config", text));
}

struct Engine {
  const char* name;
  const char* settings;
  std::vector<const char*> paths;  // statistics that the run must raise above 0
};

void PrintTo(const Engine& engine, std::ostream* out) { *out << engine.name; }

class Injection : public testing::TestWithParam<Engine> {
 protected:
  void SetUp() override {
    Depots model;
    const detail::Job sequential(config_for(R"("engine": "sequential")"), model);
    right_ = run_with_fault(sequential, 0, Site::execute, Fault::no_call, {});
    for (; seed_ < 100; ++seed_) {
      const Ending own = run_with_fault(job_, seed_, Site::execute, Fault::no_call, {});
      ASSERT_EQ(own.error, "");
      ASSERT_EQ(own.answer, right_.answer);
      const auto is_taken = [&](const char* path) { return own.statistics[path].asDouble() > 0; };
      if (std::ranges::all_of(GetParam().paths, is_taken)) return;
    }
    FAIL() << "no schedule takes all of the paths that are to be tested";
  }

  // Fails `tries` of the site's calls, each in a run of its own, or all of them if there are fewer.
  // The schedule is the same up to the failure. Returns how many of the runs ended in an error.
  int sweep(Site site, std::uint32_t tries, std::initializer_list<Fault::Kind> kinds) {
    const std::uint64_t calls = run_with_fault(job_, seed_, site, Fault::no_call, {}).calls;
    const std::uint64_t count = std::min<std::uint64_t>(test_seeds(tries).size(), calls);
    int errors = 0;
    for (std::uint64_t i = 0; i < count; ++i) {
      const std::uint64_t call = i * calls / count;
      const Fault::Kind kind = kinds.begin()[i % kinds.size()];
      SCOPED_TRACE(fmt::format("site {}, call {}, kind {}", static_cast<int>(site), call,
                               static_cast<int>(kind)));
      const std::int64_t before = live_allocations();
      errors += expect_sound(run_with_fault(job_, seed_, site, call, kind), site, kind) ? 0 : 1;
      if (HasFailure()) break;  // GoogleTest's record of it would count as a leak
      EXPECT_EQ(live_allocations(), before) << "the run leaked";
    }
    return errors;
  }

 private:
  // Says whether the run came to its end.
  bool expect_sound(const Ending& ending, Site site, Fault::Kind kind) const {
    if (ending.error.empty()) {
      EXPECT_EQ(ending.answer, right_.answer);
      EXPECT_EQ(ending.lines, right_.lines);
      return true;
    }
    const char* cause = site == Site::allocation       ? "memory"
                        : kind == Fault::Kind::foreign ? "not a std::exception"
                                                       : Fault::message;
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, ending.error);
    EXPECT_TRUE(right_.lines.starts_with(ending.lines)) << ending.lines;
    return false;
  }

  Depots model_;
  detail::Job job_{config_for(GetParam().settings), model_};
  Ending right_;
  std::uint64_t seed_ = 1;
};

constexpr std::initializer_list<Fault::Kind> every_kind = {Fault::Kind::once, Fault::Kind::for_good,
                                                           Fault::Kind::foreign};

TEST_P(Injection, AFailingHandlerGivesTheRightAnswerOrItsError) {
  EXPECT_GT(sweep(Site::initialize, 100, every_kind), 0);
  EXPECT_GT(sweep(Site::execute, 100, {Fault::Kind::once}), 0);
  EXPECT_GT(sweep(Site::execute, 20, {Fault::Kind::for_good, Fault::Kind::foreign}), 0);
}

TEST_P(Injection, AFailingCopyOrFieldListGivesTheRightAnswerOrItsError) {
  sweep(Site::copy_state, 40, every_kind);
  sweep(Site::make_event, 20, every_kind);
  EXPECT_GT(sweep(Site::copy_event, 40, every_kind), 0);
  EXPECT_GT(sweep(Site::fields, 100, every_kind), 0);
}

TEST_P(Injection, AFailureInAnyOtherCallGivesTheRightAnswerOrItsError) {
  EXPECT_GT(sweep(Site::factory, 100, every_kind), 0);
  EXPECT_GT(sweep(Site::finalize, 100, every_kind), 0);
  sweep(Site::place, 100, every_kind);
  sweep(Site::earliest_output, 30, every_kind);
}

TEST_P(Injection, AFailingAllocationGivesTheRightAnswerOrAnErrorOnMemory) {
  EXPECT_GT(sweep(Site::allocation, 300, {Fault::Kind::once}), 0);
}

INSTANTIATE_TEST_SUITE_P(
    , Injection,
    testing::Values(
        Engine{"Sequential", R"("engine": "sequential")", {}},
        Engine{"Aggressive",
               R"("time_warp": {"state_period": 4, "window": "unbounded"})",
               {"events_coasted", "antimessages"}},
        Engine{"Lazy",
               R"("time_warp": {"state_period": 1, "window": "unbounded", "cancellation": "lazy",
                                "gvt": "pgvt"})",
               {"lazy_hits", "lazy_misses"}},
        Engine{"Dynamic",
               R"("time_warp": {"state_period": 2, "window": 3, "cancellation": "dynamic"})",
               {"events_coasted", "lazy_misses"}},
        Engine{
            "Adapting",
            R"("adapt": true, "threads": 3, "time_warp": {"window": "unbounded", "state_period": 2})",
            {"thread_changes", "rollbacks"}},
        Engine{"NullMessage", R"("engine": "null-message")", {"null_messages"}},
        Engine{"DeadlockRecovery", R"("engine": "deadlock-recovery")", {"deadlocks_broken"}},
        Engine{"ConditionalEvent", R"("engine": "conditional-event")", {"conditional_rounds"}}),
    testing::PrintToStringParamName());

}  // namespace weft::test::fragile
