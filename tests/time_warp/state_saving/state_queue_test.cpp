#include <gtest/gtest.h>

#include <atomic>
#include <map>

#include "support/random_model.hpp"
#include "support/refusal.hpp"
#include "time_warp/rig.hpp"

namespace weft::test::state_queue {

// Counts the copies made of states of each size.
struct Ledger : StateOf<Ledger> {
  static inline std::map<std::size_t, int> copies;

  std::vector<std::uint8_t> bytes;

  explicit Ledger(std::size_t size) : bytes(size) {}
  Ledger(Ledger&&) = default;
  Ledger(const Ledger& other) : StateOf(other), bytes(other.bytes) { ++copies[bytes.size()]; }
  Ledger& operator=(const Ledger&) = default;
  void fields(auto& visit) { visit("bytes", bytes); }
};

class Clerk : public ObjectWith<Ledger> {
 public:
  Clerk(std::size_t size, std::vector<Time>* seen) : ObjectWith(Ledger(size)), seen_(seen) {}

  void initialize(Context& context) override { context.send(context.self(), 1, Note()); }
  void execute(Context& context, const Event& /*event*/) override {
    if (seen_ != nullptr) seen_->push_back(context.now());
    ++state().bytes[context.random().below(state().bytes.size())];
    context.send(context.random().below(16U), context.random().exponential(), Note());
  }

 private:
  std::vector<Time>* seen_;  // stands for an outside library
};

// Object 0 has a state of its own size, and the other fifteen have 8 bytes.
Build clerks(std::size_t first_size, std::vector<Time>* seen = nullptr) {
  return [=](Builder& builder) {
    const ObjectRange first = builder.add(1, [=](ObjectId) { return Clerk(first_size, seen); });
    builder.add(15, [](ObjectId) { return Clerk(8, nullptr); });
    if (seen != nullptr) builder.never_speculate(first);
  };
}

KernelRun run_clerks(const Build& build, std::uint64_t seed) {
  Ledger::copies.clear();
  detail::Settings settings = eager_settings(2, 300);
  settings.time_warp.window.reset();
  KernelRun run = run_seeded(build, settings, seed);
  EXPECT_GT(run.statistic("rollbacks"), 0) << run.error;
  return run;
}

TEST(StateQueue, AHugeStateIsNeverCopiedWhileItsNeighboursSpeculate) {
  const KernelRun run = run_clerks(clerks(1 << 20), 1);
  EXPECT_EQ(Ledger::copies[1 << 20], 0);
  EXPECT_GT(Ledger::copies[8], 100);
  EXPECT_GT(run.statistic("events_waited"), 100);
  EXPECT_EQ(run.answer(), run_reference(clerks(1 << 20), eager_settings(2, 300)).answer());
}

TEST(StateQueue, ALargeStateHasALongPeriodFromItsFirstEventAndItsNeighboursKeepAShortOne) {
  const KernelRun run = run_clerks(clerks(8 << 10), 1);
  const double events_each = run.statistic("events_committed") / 16;
  EXPECT_GT(Ledger::copies[8 << 10], 0);
  EXPECT_LT(Ledger::copies[8 << 10], events_each / 8);
  EXPECT_GT(Ledger::copies[8] / 15, events_each / 2);
}

TEST(StateQueue, ThePeriodHasNoLowCeiling) {
  detail::StateCost cost(200'000, 0);
  for (int i = 0; i < 100; ++i) cost.note_save(0, cost.period());
  EXPECT_GT(cost.period(), 2000U);
  for (int i = 0; i < 1000; ++i) cost.note_rollback();
  EXPECT_LT(cost.period(), 300U);
  EXPECT_TRUE(cost.is_too_costly(100));
  EXPECT_FALSE(cost.is_too_costly(1e6)) << "next to a slow handler, a save is nothing";
}

TEST(StateQueue, SlowHandlersShortenTheFirstPeriod) {
  EXPECT_LT(3 * detail::StateCost(16'000, 800).period(), detail::StateCost(16'000, 0).period());
}

TEST(StateQueue, AnObjectThatMustNeverSpeculateRunsEachEventOnceAndInOrder) {
  std::vector<Time> expected;
  const KernelRun reference = run_reference(clerks(9, &expected), eager_settings(2, 300));
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    std::vector<Time> seen;
    EXPECT_EQ(run_clerks(clerks(9, &seen), seed).answer(), reference.answer());
    EXPECT_EQ(seen, expected);
    EXPECT_EQ(Ledger::copies[9], 0);
  }
}

TEST(StateQueue, WaitingObjectsGiveTheSequentialAnswerUnderEveryMixOfPolicies) {
  double waited = 0;
  for (const ObjectId seed : test_seeds(400)) {
    const RandomModel model = RandomModel::draw(seed);
    detail::Settings settings = draw_settings(model, seed);
    settings.partitions = std::min(settings.partitions, 9U);
    for (ObjectId id = 0; id < model.objects; id += 1 + seed % 5)
      settings.time_warp.never_speculated.push_back(id);
    const KernelRun run =
        seed % 8 == 0 ? run_kernel(model, settings) : run_seeded(model, settings, seed);
    ASSERT_EQ(run.answer(), run_reference(model, settings).answer()) << "seed " << seed;
    waited += run.statistic("events_waited");
  }
  EXPECT_GT(waited, 0);
}

TEST(StateQueue, AnExceptionWhileCoastingForwardFailsTheRun) {
  int calls = 0;
  const Script script{2,
                      [](Context& context, Notebook&) {
                        if (context.self() == 0) context.send(0, 0, Note("go"));
                        for (int i = 1; i <= 5 && context.self() == 1; ++i)
                          context.send(1, i, Note());
                      },
                      [&](Context& context, Notebook&, const std::string& text) {
                        if (text == "go") context.send(1, 3.5, Note());
                        if (context.now() == 2 && ++calls == 2)
                          throw std::runtime_error("only once");
                      }};
  detail::Settings settings = eager_settings(2);
  settings.time_warp.state_period = 16;
  Rig rig(script, settings);
  rig.run_ahead(1);
  const std::string error = refusal_of<RunError>([&] { rig.finish(); });
  EXPECT_TRUE(error.starts_with("object 1, at time 2")) << error;
  EXPECT_NE(error.find("only once (while coasting forward"), std::string::npos) << error;
}

}  // namespace weft::test::state_queue
