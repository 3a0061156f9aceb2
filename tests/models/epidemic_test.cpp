#include <gtest/gtest.h>

#include <map>
#include <sstream>

#include "epidemic/epidemic.hpp"
#include "epidemic/graph.hpp"
#include "models/every_engine.hpp"
#include "models/input_fault.hpp"
#include "support/temp_folder.hpp"

namespace weft::test {
namespace {

Simulation epidemic_on(const std::string& graph) {
  return std::move(Simulation::from_json("{}").set("model.graph", graph));
}

Simulation certain_epidemic_on(const std::string& graph) {
  Simulation simulation = epidemic_on(graph);
  simulation.set("model.transmission", 1).set("model.fixed_delays", true);
  return std::move(simulation.set("model.latent_period", 1));
}

TEST(Epidemic, CertainInfectionTimesAreBreadthFirstDistances) {
  Random random(7);
  const auto graph = models::epidemic::watts_strogatz(400, 2, 0.1, random);
  std::string edges = "1000 1001\n";  // out of reach
  std::map<ObjectId, double> distances{{42, 0}};
  std::vector<ObjectId> queue{42};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const ObjectId person = queue[next];
    for (const ObjectId other : graph.neighbours(person)) {
      edges += fmt::format("{} {}\n", person, other);
      if (distances.emplace(other, distances[person] + 1).second) queue.push_back(other);
    }
  }

  const TempFolder folder;
  const auto config = [path = folder.write("graph.txt", edges)] {
    return std::move(
        certain_epidemic_on(path).set("model.patient_zero", 42).set("model.log", true));
  };
  const auto results = run_on_every_engine(config, "epidemic");
  std::map<ObjectId, double> times;
  for (const std::string& line : results[0].lines()) {
    double time = 0;
    ObjectId person = 0;
    std::istringstream(line) >> time >> person;
    EXPECT_TRUE(times.emplace(person, time).second);
  }
  EXPECT_EQ(times, distances);
  EXPECT_EQ(results[0].number("results.attack_rate"), 400.0 / 402);
}

TEST(Epidemic, CurveCountsEachStageUntilNobodyIsIll) {
  const TempFolder folder;
  Simulation simulation = certain_epidemic_on(folder.write("g.csv", "al,bo\nbo,cy\n"));
  simulation.set("model.patient_zero", "Al").set("model.infectious_period", 2);
  const RunResult result = simulation.run<models::Epidemic>();
  EXPECT_EQ(result.lines(),
            (Lines{"time susceptible exposed infectious recovered", "0 2 1 0 0", "1 1 1 1 0",
                   "2 0 1 2 0", "3 0 0 2 1", "4 0 0 1 2", "5 0 0 0 3"}));
  EXPECT_EQ(result.number("results.people"), 3);
  EXPECT_EQ(result.number("results.contacts"), 2);
  EXPECT_EQ(result.number("results.peak_infectious"), 2);
  EXPECT_EQ(result.number("results.peak_time"), 2);
  EXPECT_TRUE(
      is_refused([&] { simulation.set("model.patient_zero", "di").run<models::Epidemic>(); },
                 "is nobody in the graph"));
}

TEST(Epidemic, TheFormatOfAGraphChangesOnlyTheNote) {
  const TempFolder folder;
  const RunResult listed =
      certain_epidemic_on(folder.write("a", "3 2\n1 2\n1 3\n3 4\n")).run<models::Epidemic>();
  const std::string path = folder.write("b", "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n");
  Simulation simulation = certain_epidemic_on(path);
  const RunResult matrix =
      simulation.set("model.format", "adjacency-matrix").run<models::Epidemic>();
  EXPECT_EQ(matrix.digest(), listed.digest());
  EXPECT_NE(
      matrix.json().find(
          path +
          " is read as an adjacency matrix of people numbered from 1: 4 people and 4 contacts"),
      std::string::npos);
  EXPECT_TRUE(is_refused([&] { simulation.set("model.format", "dot").run<models::Epidemic>(); },
                         "model.format must be edge-list"));
}

TEST(Epidemic, ARunWithNoCaseHasEveryResult) {
  Simulation simulation = Simulation::from_json(R"({"model": {"people": 20}, "end_time": 0})");
  EXPECT_EQ(simulation.run<models::Epidemic>().number("results.infected"), 0);
}

TEST(Epidemic, HubInfectsItsShareOfContacts) {
  std::string star;
  for (int leaf = 1; leaf <= 4000; ++leaf) star += fmt::format("0 {}\n", leaf);
  const TempFolder folder;
  Simulation simulation = epidemic_on(folder.write("star.txt", star));
  const RunResult result = simulation.set("model.patient_zero", 0).run<models::Epidemic>();
  EXPECT_NEAR(result.number("results.attack_rate"), 0.3, 0.03);
}

TEST(Epidemic, GeneratedGraphsGiveOneAnswerOnEveryEngine) {
  for (const char* generator : {"watts-strogatz", "barabasi-albert"}) {
    const auto config = [&] {
      Simulation simulation = bundled_config("epidemic");
      return std::move(simulation.set("model.people", 3000).set("model.generator", generator));
    };
    const auto results = run_on_every_engine(config, "epidemic");
    EXPECT_GT(total_rollbacks(results), 0);
    EXPECT_GT(results[0].number("results.attack_rate"), 0.5);
  }
}

}  // namespace
}  // namespace weft::test
