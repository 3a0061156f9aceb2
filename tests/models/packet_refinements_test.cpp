// The two refinements of Bryant's chapter 5: the stronger bound, and early firing.
#include <gtest/gtest.h>

#include <array>

#include "models/every_engine.hpp"
#include "packet/modules.hpp"
#include "support/random_model.hpp"

namespace weft::test::packet_refinements {

using namespace models::packet;

// With a partition for each module. They take turns on one thread, so the counts do not vary.
KernelRun run_figure(const std::string& name, bool strong, bool early) {
  struct Reader : Model {
    Wiring wiring;
    void build(Builder& /*builder*/, Parameters& parameters) override {
      wiring = read_wiring(parameters);
    }
  } reader;
  Simulation simulation = bundled_config("papers/bryant-1977-" + name);
  simulation.set("model.strong_bound", strong).set("model.early_firing", early);
  simulation.set("engine", "sequential").run(reader);

  detail::Settings settings;
  settings.engine = "null-message";
  settings.partitioner = "block";
  settings.partitions = static_cast<std::uint32_t>(reader.wiring.modules.size());
  settings.end_time = 100.5;
  settings.audit = true;
  const Build build = [&](Builder& builder) { add_modules(builder, reader.wiring); };
  KernelRun run = run_kernel(build, settings);
  EXPECT_EQ(run.answer(), run_reference(build, settings).answer());
  return run;
}

TEST(StrongerBound, CutsTheNullMessagesOfFigure51EvenBehindARelay) {
  for (const char* name : {"fig-5-1", "fig-5-1-relayed"}) {
    EXPECT_GT(run_figure(name, false, false).statistic("null_messages"), 90) << name;
    EXPECT_LT(run_figure(name, true, false).statistic("null_messages"), 10) << name;
  }
}

TEST(EarlyFiring, TheAdderOfFigure51FiresWithoutWaitingAndSavesNullMessages) {
  const KernelRun early = run_figure("fig-5-1", false, true);
  EXPECT_EQ(early.statistic("early_sends"), 2);  // the adder's two, and none of the arbiter's
  EXPECT_LT(5 * early.statistic("null_messages"),
            run_figure("fig-5-1", false, false).statistic("null_messages"));
}

// Modules of all types wired at random, with cycles, and with times that tie.
class RandomSystem {
 public:
  explicit RandomSystem(std::uint64_t seed) : random_(seed, 104) {
    const ObjectId firing = 2 + random_.below(7U);
    for (ObjectId id = 0; id < firing; ++id) {
      add(std::array{ModuleType::functional_operator, ModuleType::functional_operator,
                     ModuleType::arbiter, ModuleType::sign_switch}[random_.below(4U)]);
    }
    for (ObjectId id = 0; id < firing; ++id) {
      const int ports = wiring.modules[id].type == ModuleType::sign_switch ? 1 : 2;
      for (int port = 0; port < ports; ++port) {
        const ObjectId feeder = random_.below(firing);
        wire(has_spare_output(feeder) && random_.bernoulli(0.7) ? feeder : add_input(), id);
      }
    }
    const ObjectId out = add(ModuleType::output);
    for (ObjectId id = 0; id < firing; ++id) {
      while (has_spare_output(id)) wire(id, out);
    }
    wiring.log = true;
    wiring.strong_bound = random_.bernoulli(0.6);
    wiring.early_firing = random_.bernoulli(0.7);
  }

  Wiring wiring;

 private:
  ObjectId add(ModuleType type) {
    const auto id = static_cast<ObjectId>(wiring.modules.size());
    Module& module = wiring.modules.emplace_back();
    module.name = module.log_name = std::to_string(id);
    module.type = type;
    module.delay = type == ModuleType::input ? 0 : 1 + random_.below(3);
    return id;
  }

  ObjectId add_input() {
    const ObjectId id = add(ModuleType::input);
    for (Time time = random_.below(9); time < 50; time += random_.below(14)) {
      wiring.modules[id].times.push_back(time);
      wiring.modules[id].values.push_back(random_.uniform_int(-3, 3));
    }
    return id;
  }

  bool has_spare_output(ObjectId id) const {
    const Module& module = wiring.modules[id];
    return module.outputs.size() < (module.type == ModuleType::arbiter ? 1U : 3U);
  }

  // A few of the functions are `quotient`, so that some runs fail.
  void wire(ObjectId from, ObjectId to) {
    std::vector<ObjectId>& feeders = wiring.modules[to].feeders;
    wiring.modules[from].outputs.push_back({to, static_cast<std::uint32_t>(feeders.size())});
    wiring.modules[from].functions.push_back(
        known_functions[random_.bernoulli(0.03) ? 4 : random_.below(3U)]);
    feeders.push_back(from);
  }

  Random random_;
};

TEST(EarlyFiring, RandomSystemsGiveTheSequentialAnswerAtTheirEndAndAtACut) {
  double early_sends = 0;
  int failures = 0;
  int cuts = 0;
  for (const ObjectId seed : test_seeds(200)) {
    const Wiring wiring = RandomSystem(seed).wiring;
    const Build build = [&](Builder& builder) { add_modules(builder, wiring); };
    Random random(seed, 105);
    detail::Settings settings;
    settings.engine =
        std::array{"null-message", "deadlock-recovery", "conditional-event"}[seed % 3];
    settings.end_time = 70;
    settings.audit = true;
    settings.partitions = 2 + random.below(static_cast<ObjectId>(wiring.modules.size()));
    settings.partitioner = random.bernoulli(0.5) ? "block" : "round-robin";
    settings.null_message.policy = static_cast<detail::NullPolicy>(random.below(3));
    settings.null_message.channel_capacity = std::array{1U, 3U, 1024U}[random.below(3U)];

    const KernelRun run = run_seeded(build, settings, seed);
    ASSERT_EQ(run.answer(), run_reference(build, settings).answer()) << "seed " << seed;
    early_sends += run.statistic("early_sends");
    if (!run.error.empty()) {
      ++failures;
      continue;
    }
    const InterruptedRun cut = run_interrupted(build, settings, 5, seed);
    ASSERT_EQ(cut.answer, cut.sequential_answer) << "seed " << seed;
    cuts += cut.stopped_early ? 1 : 0;
  }
  EXPECT_GT(early_sends, 0);
  EXPECT_GT(failures, 0);
  EXPECT_GT(cuts, 0);
}

}  // namespace weft::test::packet_refinements
