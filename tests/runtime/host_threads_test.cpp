// A host that uses TBB itself may leave a run fewer threads than it asks for.
#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

#include <array>
#include <thread>

#include <weft/model.hpp>
#include <weft/simulation.hpp>

#include "base/machine.hpp"
#include "base/sanitizers.hpp"
#include "runtime/pool_scheduler.hpp"
#include "support/script.hpp"

namespace weft::test::host_threads {

constexpr int hops = 2000;
constexpr std::size_t runs = 4;

// One of two partitions that can work only in turns.
class Player final : public detail::Partition {
 public:
  Player(int side, std::atomic<int>& turn, std::atomic<int>& idle_steps)
      : side_(side), turn_(turn), idle_steps_(idle_steps) {}

  detail::Step step(const detail::StepLimits& /*limits*/) override {
    const int turn = turn_;
    if (turn == hops) return detail::Step::done;
    const bool plays = turn % 2 == side_;
    ++(plays ? turn_ : idle_steps_);
    return plays ? detail::Step::worked : detail::Step::waiting;
  }
  Time clock() const override { return 0; }
  Time committed_time() const override { return 0; }
  Time settled_time() const override { return 0; }
  void stop_at(Time /*horizon*/) override {}
  void report(detail::Counters& /*counters*/) const override {}

 private:
  const int side_;
  std::atomic<int>& turn_;
  std::atomic<int>& idle_steps_;
};

// Two objects pass one note to and fro, so each partition always waits for the other.
class Rally final : public Model {
 public:
  void build(Builder& builder, Parameters& /*parameters*/) override { script_(builder); }

  std::atomic<int> handlers = 0;
  std::atomic<int> handlers_on_other_threads = 0;

 private:
  const std::thread::id home_ = std::this_thread::get_id();
  const Script script_{2,
                       [](Context& context, Notebook&) {
                         if (context.self() == 0) context.send(1, 0, Note());
                       },
                       [this](Context& context, Notebook& notebook, const std::string&) {
                         ++handlers;
                         if (std::this_thread::get_id() != home_) ++handlers_on_other_threads;
                         notebook.count += context.random().below(100);
                         context.send(1 - context.self(), 1, Note());
                       }};
};

class HostThreads : public testing::Test {
 protected:
  void SetUp() override {
    if (WEFT_TSAN) GTEST_SKIP() << "the sanitizer cannot see into TBB";
  }

  static std::string digest(Rally& model, std::size_t seed, const std::string& engine) {
    return Simulation::from_json(R"({"threads": 2, "partitioner": "block"})")
        .set("end_time", hops)
        .set("seed", seed)
        .set("engine", engine)
        .run(model)
        .digest();
  }

  // TBB's threads outlive this test, and keep the stacks that they were started with.
  const tbb::global_control stacks_{tbb::global_control::thread_stack_size,
                                    detail::thread_stack_bytes()};
};

// A worker that spun for its partner would take a hundred idle steps for each hop.
TEST_F(HostThreads, AWorkerStepsThePartitionOfAPartnerThatNeverStarts) {
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  tbb::parallel_for(std::size_t{0}, runs, [](std::size_t) {
    std::atomic<int> turn = 0;
    std::atomic<int> idle_steps = 0;
    const std::array<std::unique_ptr<detail::Partition>, 2> players = {
        std::make_unique<Player>(0, turn, idle_steps),
        std::make_unique<Player>(1, turn, idle_steps)};
    detail::PoolScheduler scheduler(2, false);
    scheduler.begin(players);
    while (!scheduler.run_slice({.seconds = 100})) continue;
    EXPECT_EQ(turn, hops);
    EXPECT_LT(idle_steps, 3 * hops);
  });
}

TEST_F(HostThreads, SimulationsInAParallelForDoTheSequentialWorkWithinTheHostsLimit) {
  for (const std::size_t limit : {1U, 2U}) {
    const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, limit);
    tbb::parallel_for(std::size_t{0}, runs, [&](std::size_t seed) {
      Rally parallel;
      Rally sequential;
      EXPECT_EQ(digest(parallel, seed, "time-warp"), digest(sequential, seed, "sequential"));
      EXPECT_EQ(parallel.handlers, hops);
      EXPECT_TRUE(limit > 1 || parallel.handlers_on_other_threads == 0);
    });
  }
}

}  // namespace weft::test::host_threads
