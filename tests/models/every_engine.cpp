#include "models/every_engine.hpp"

#include <gtest/gtest.h>
#include <json/json.h>

#include <sstream>
#include <stdexcept>

#include "catalog.hpp"
#include "support/paths.hpp"

namespace weft::test {
namespace {

// Each entry is a list of settings as for --set. EACH stands for the number of objects.
constexpr const char* engine_settings[] = {
    "engine=time-warp threads=1 partitions=1",
    "engine=time-warp threads=2 partitions=2",
    "engine=time-warp threads=2 partitions=EACH",
    // One thread takes the partitions in turn, so the first runs ahead and must roll back.
    "engine=time-warp threads=1 partitions=EACH time_warp.window=unbounded",
    "engine=time-warp threads=2 partitions=3 partitioner=round-robin time_warp.cancellation=lazy",
    "engine=time-warp threads=1 partitions=EACH time_warp.state_period=4 time_warp.gvt=pgvt",
    "engine=null-message threads=2 partitions=2",
    "engine=null-message threads=1 partitions=EACH null_message.channel_capacity=1",
    "engine=null-message threads=1 partitions=EACH null_message.policy=demand",
    ("engine=null-message threads=1 partitions=3 partitioner=round-robin "
     "null_message.policy=timeout"),
    "engine=deadlock-recovery threads=2 partitions=2",
    "engine=deadlock-recovery threads=1 partitions=EACH",
    "engine=conditional-event threads=2 partitions=2",
    "engine=conditional-event threads=1 partitions=EACH",
};

RunResult run_bundled_model(Simulation& simulation, std::string_view name) {
  for (const models::Entry& entry : models::catalog()) {
    if (entry.name == name) return simulation.run(*entry.make());
  }
  throw std::invalid_argument("no such model");
}

// Queueing and packet models report on each object by name. Other models count as 8.
std::string count_objects(const RunResult& result) {
  Json::Value results;
  std::istringstream(result.json("results")) >> results;
  const bool by_name = results.size() == 1 && results.begin()->isObject();
  return by_name ? std::to_string(results.begin()->size()) : "8";
}

void apply_settings(Simulation& simulation, const char* settings, const std::string& objects) {
  std::istringstream words(settings);
  for (std::string key, value; std::getline(words >> std::ws, key, '=') && words >> value;) {
    simulation.set(key, value == "EACH" ? objects : value);
  }
}

void expect_same_answer(const RunResult& result, const RunResult& reference) {
  EXPECT_EQ(result.digest(), reference.digest());
  EXPECT_EQ(result.stop_reason(), reference.stop_reason());
  EXPECT_EQ(result.final_time(), reference.final_time());
  EXPECT_EQ(result.json("results"), reference.json("results"));
  EXPECT_EQ(result.lines(), reference.lines());
}

}  // namespace

Simulation bundled_config(const std::string& name) {
  return Simulation::from_file(source_path("config/" + name + ".json"));
}

RunResult run_sequential(Simulation simulation, std::string_view model) {
  return run_bundled_model(simulation.set("engine", "sequential"), model);
}

std::vector<RunResult> run_on_every_engine(const std::function<Simulation()>& config,
                                           std::string_view model) {
  std::vector<RunResult> results{run_sequential(config(), model)};
  const std::string objects = count_objects(results.front());
  for (const char* settings : engine_settings) {
    SCOPED_TRACE(settings);
    Simulation simulation = config();
    apply_settings(simulation.set("audit", true), settings, objects);
    results.push_back(run_bundled_model(simulation, model));
    expect_same_answer(results.back(), results.front());
  }
  return results;
}

double total_rollbacks(const std::vector<RunResult>& results) {
  double total = 0;
  for (const RunResult& result : results) total += result.number("statistics.rollbacks");
  return total;
}

void expect_refusal(const std::string& config, std::string_view model, const std::string& cause) {
  try {
    run_sequential(Simulation::from_json(config), model);
    ADD_FAILURE() << "accepted: " << config;
  } catch (const InputError& error) {
    EXPECT_PRED_FORMAT2(::testing::IsSubstring, cause, error.what());
    EXPECT_PRED_FORMAT2(::testing::IsSubstring, ":2:", error.what());
  }
}

}  // namespace weft::test
