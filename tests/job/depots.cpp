#include "job/depots.hpp"

#include <sstream>

#include "job/job.hpp"
#include "support/memory_ranks.hpp"
#include "support/scripted_model.hpp"

namespace weft::test {
namespace {

constexpr ObjectId depot_count = 8;

struct DepotState : StateOf<DepotState> {
  int crates = 0;
  Time last_arrival = 0;
  Quantiles gaps;
  TimeAverage level;

  void fields(auto& visit) {
    visit("crates", crates);
    visit("last_arrival", last_arrival);
    visit("gaps", gaps);
    visit("level", level);
  }
};

struct DepotTotal {
  int crates;
  void fields(auto& visit) { visit("crates", crates); }
};

class Depot : public ObjectWith<DepotState> {
 public:
  Depot(ObjectId id, Time last) : id_(id), last_(last) {}

  void initialize(Context& context) override {
    Crate crate;
    crate.label = fmt::format("from, \"{}\"", id_);
    context.send(id_, context.random().uniform(), crate);
  }

  void execute(Context& context, const Event& event) override {
    Crate crate = *event.as<Crate>();
    ++state().crates;
    state().gaps.add(context.now() - std::exchange(state().last_arrival, context.now()));
    state().level.set(context.now(), crate.hops);
    context.record("hops", crate);
    context.print("{} {}", context.now(), crate.label);
    if (context.now() >= last_) return;
    ++crate.hops;
    const ObjectId to = context.random().below(depot_count);
    context.send(to, 0.02 + context.random().exponential(0.5), crate);
  }

  void finalize(Results& results) const override {
    results.add("crates", state().crates);
    results.add("gap", state().gaps);
    results.add("level", state().level);
    if (id_ == 0 && results.horizon() > 5) results.set("late", "yes,\nit is");
    results.record("totals", DepotTotal{state().crates});
  }

 private:
  ObjectId id_;
  Time last_;
};

detail::Config depot_config(const TempFolder& folder, const Overrides& overrides) {
  detail::Document document = detail::Document::from_file(folder.path("c.json"));
  for (const auto& [key, value] : overrides) document.set(key, value);
  return detail::read_config(std::move(document));
}

}  // namespace

void Depots::build(Builder& builder, Parameters& parameters) {
  const Time last = parameters.get<Time>("last", 1e9);
  builder.add(depot_count, [last](ObjectId id) { return Depot(id, last); });
  builder.lookahead(0.02);
}

void Depots::summarize(Results& results) const {
  results.set("rate", results.number("crates").value() / results.horizon());
  results.record("totals", DepotTotal{static_cast<int>(results.number("crates").value())});
}

void Ticks::build(Builder& builder, Parameters& /*parameters*/) {
  const auto start = [](Context& context) {
    for (const Time time : {1, 2, 3}) context.send(0, time, Token{});
  };
  add_scripted(builder, 1, start, on_tick_);
}

std::vector<std::string> lines_in(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

testing::AssertionResult has_part(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in:\n" << text;
}

DepotRuns::DepotRuns() {
  folder.write("c.json", R"({"end_time": 10, "engine": "sequential",
    "series": {"every": 0.7, "file": "series.csv"},
    "output": {"tables": "tables", "events": "events.jsonl"}})");
}

Simulation DepotRuns::simulation(const Overrides& overrides) const {
  Simulation made = Simulation::from_file(folder.path("c.json"));
  for (const auto& [key, value] : overrides) made.set(key, value);
  return made;
}

double DepotRuns::run_seeded(const Overrides& overrides, std::uint64_t seed) const {
  Depots model;
  detail::RunHooks hooks;
  hooks.schedule_seed = seed;
  const detail::Job job(depot_config(folder, overrides), model);
  return job.run_and_write({}, hooks)["statistics"]["rollbacks"].asDouble();
}

std::string DepotRuns::run_on_ranks(int ranks, const Overrides& overrides, bool resumes) const {
  const detail::Config config = depot_config(folder, overrides);
  return on_ranks(ranks, [&](detail::ProcessGroup& group) {
    Depots model;
    detail::RunHooks hooks;
    hooks.group = &group;
    const detail::Job job(config, model, group.membership());
    job.run_and_write({}, hooks, resumes ? config.settings.checkpoint.file : "");
  })[0];
}

std::string DepotRuns::files() const {
  return folder.read("series.csv") + folder.read("events.jsonl") + folder.read("tables/hops.csv") +
         folder.read("tables/totals.csv");
}

}  // namespace weft::test
