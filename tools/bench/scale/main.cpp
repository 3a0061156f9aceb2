// Runs a config on a simulated machine. tools/bench/scale/run calls it; see docs/scale.md.
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <span>
#include <string_view>

#include <fmt/format.h>

#include "bench/scale/chandy_misra.hpp"
#include "bench/scale/simulated_machine.hpp"
#include "bench/workloads/torus.hpp"
#include "catalog.hpp"
#include "config/json_text.hpp"
#include "job/job.hpp"

namespace weft::scale {
namespace {

constexpr std::string_view usage =
    "usage: bench_scale CONFIG [KEY=VALUE]...\n"
    "       bench_scale chandy-misra\n"
    "A KEY is one of the config's, or cost.event, cost.save, cost.message, cost.batch,\n"
    "cost.latency or cost.step, in nanoseconds. Each partition gets a processor.";

std::unique_ptr<Model> make_model(const std::string& name) {
  if (name == "torus") return std::make_unique<Torus>();
  for (const models::Entry& entry : models::catalog()) {
    if (entry.name == name) return entry.make();
  }
  throw InputError(fmt::format("model.name \"{}\" is neither torus nor a bundled model", name));
}

void set_cost(Costs& costs, std::string_view key, const std::string& text) {
  const std::pair<std::string_view, double*> fields[] = {
      {"cost.event", &costs.event},     {"cost.save", &costs.save},
      {"cost.step", &costs.step},       {"cost.batch", &costs.batch},
      {"cost.message", &costs.message}, {"cost.latency", &costs.latency}};
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0' || !(value >= 0 && value < never)) {
    throw InputError(fmt::format("{} must be a number of at least 0, not \"{}\"", key, text));
  }
  for (const auto& [name, field] : fields) {
    if (name != key) continue;
    *field = value;
    return;
  }
  throw InputError(fmt::format("{} is not a cost\n{}", key, usage));
}

void simulate_config(const std::string& file, std::span<char*> overrides) {
  Machine machine{
      {.event = 30, .save = 15, .message = 15, .batch = 30, .latency = 200, .step = 40}};
  auto document = detail::Document::from_file(file);
  for (const std::string_view setting : overrides) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string_view::npos) throw InputError(std::string(usage));
    const std::string_view key = setting.substr(0, equals);
    const std::string value(setting.substr(equals + 1));
    key.starts_with("cost.") ? set_cost(machine.costs, key, value) : document.set(key, value);
  }
  detail::Config config = detail::read_config(std::move(document));
  const auto model = make_model(config.model_name);
  const detail::Job job(std::move(config), *model);
  const SimulatedRun run = simulate(job.blueprint(), job.settings(), machine);

  Json::Value result;
  result["digest"] = fmt::format("{:016x}", run.digest);
  result["most_events"] = run.most_events;
  result["gvt_lag"] = run.gvt_lag;
  result["statistics"]["run_seconds"] = run.elapsed * 1e-9;
  for (const auto& [name, value] : run.statistics.all()) {
    if (!name.ends_with("_seconds")) result["statistics"][name] = value;  // those are wall time
  }
  fmt::print("{}\n", detail::format_json_line(result));
}

void print_chandy_misra() {
  fmt::print(
      "| network | source, sink | events a step | capacity | sequential | parallel | speed-up | "
      "null messages |\n| --- | --- | --- | --- | --- | --- | --- | --- |\n");
  const auto row = [](const QueueExperiment& experiment) {
    const Turnaround time = measure_turnaround(experiment);
    const std::uint32_t queues = experiment.tandem_queues;
    fmt::print("| {} | {} | {} | {} | {:.0f} | {:.0f} | {:.2f} | {} |\n",
               queues == 0 ? "fork and merge" : fmt::format("{} in tandem", queues),
               experiment.end_cost, experiment.step_events, experiment.channel_capacity,
               time.sequential, time.parallel, time.sequential / time.parallel, time.null_messages);
  };
  for (const double end_cost : {0, 1}) {
    for (const std::uint32_t queues : {2, 3, 4, 0}) row({queues, end_cost});
  }
  for (const std::uint32_t capacity : {4, 2, 1}) row({.channel_capacity = capacity});
  row({.tandem_queues = 4, .end_cost = 0, .channel_capacity = 1});
  row({.tandem_queues = 4, .end_cost = 0, .step_events = 128});
  row({.step_events = 128});
}

}  // namespace
}  // namespace weft::scale

int main(int argc, char** argv) try {
  using namespace weft::scale;
  if (argc < 2 || std::string_view(argv[1]) == "--help") throw weft::InputError(std::string(usage));
  if (argc == 2 && std::string_view(argv[1]) == "chandy-misra") {
    print_chandy_misra();
  } else {
    simulate_config(argv[1], {argv + 2, argv + argc});
  }
} catch (const weft::InputError& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
