// The objects of an epidemic.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include <weft/weft.hpp>

#include "epidemic/population.hpp"

namespace weft::models::epidemic {

struct Disease {
  double transmission;
  Time latent_period;
  Time infectious_period;
  bool fixed_delays;

  // A random period is half its mean, plus an exponential time.
  Time least(Time mean) const { return fixed_delays ? mean : mean / 2; }
  Time draw(Time mean, Random& random) const {
    return fixed_delays ? mean : least(mean) + random.exponential(mean / 2);
  }
  // Nobody passes the disease on sooner than this after catching it.
  Time lookahead() const { return least(latent_period); }
};

// The constants that the objects refer to.
struct Outbreak {
  Population population;
  Disease disease;
  std::vector<bool> is_first_case;
  Time report_interval;
  bool log;

  ObjectId census() const { return population.graph.people(); }
};

enum Stage : std::uint8_t { susceptible, exposed, infectious, recovered };

struct Exposure : EventOf<Exposure> {};

// To the census: someone has entered a stage.
struct Progress : EventOf<Progress> {
  Stage stage = exposed;

  Progress() = default;
  explicit Progress(Stage entered) : stage(entered) {}
  void fields(auto& visit) { visit("stage", stage); }
};

struct Report : EventOf<Report> {};

struct Health : StateOf<Health> {
  bool infected = false;

  void fields(auto& visit) { visit("infected", infected); }
};

// The whole illness is drawn at the first exposure and sent ahead, which is the model's lookahead.
class Person : public ObjectWith<Health> {
 public:
  explicit Person(const Outbreak& outbreak) : outbreak_(outbreak) {}

  void initialize(Context& context) override {
    if (outbreak_.is_first_case[context.self()]) context.send(context.self(), 0, Exposure{});
  }

  void execute(Context& context, const Event& /*exposure*/) override {
    if (state().infected) return;
    state().infected = true;
    const Population& population = outbreak_.population;
    if (outbreak_.log) {
      context.print("{}\t{}\t{}", context.now(), population.id_of(context.self()),
                    population.id_of(context.sender()));
    }

    const Disease& disease = outbreak_.disease;
    Random& random = context.random();
    const Time latent = disease.draw(disease.latent_period, random);
    const Time ill = disease.draw(disease.infectious_period, random);
    for (const ObjectId other : population.graph.neighbours(context.self())) {
      if (other == context.sender() || !random.bernoulli(disease.transmission)) continue;
      context.send(other, latent + (disease.fixed_delays ? 0 : random.uniform() * ill), Exposure{});
    }

    const Time lag = disease.lookahead();
    context.send(outbreak_.census(), lag, Progress(exposed));
    context.send(outbreak_.census(), lag + latent, Progress(infectious));
    context.send(outbreak_.census(), lag + latent + ill, Progress(recovered));
  }

  void finalize(Results& results) const override {
    if (state().infected) results.add("infected", 1);
  }

 private:
  const Outbreak& outbreak_;
};

struct Counts : StateOf<Counts> {
  std::array<std::uint32_t, 4> people{};  // by stage
  std::uint64_t reports = 0;
  std::uint32_t peak = 0;
  Time peak_time = 0;

  void fields(auto& visit) {
    visit("people", people);
    visit("reports", reports);
    visit("peak", peak);
    visit("peak_time", peak_time);
  }
};

// Prints the epidemic curve. It runs one lookahead behind the people, so that it holds nobody up.
class Census : public ObjectWith<Counts> {
 public:
  explicit Census(const Outbreak& outbreak) : outbreak_(outbreak) {
    state().people[susceptible] = outbreak.population.graph.people();
  }

  void initialize(Context& context) override {
    context.send(context.self(), outbreak_.disease.lookahead(), Report{}, Priority{1});
  }

  void execute(Context& context, const Event& event) override {
    if (const auto* progress = event.as<Progress>()) {
      --state().people[progress->stage - 1];
      ++state().people[progress->stage];
    } else {
      report(context);
    }
  }

  void finalize(Results& results) const override {
    results.set("people", outbreak_.population.graph.people());
    results.set("contacts", outbreak_.population.graph.contacts());
    results.add("infected", 0);  // so that it is there even if nobody was
    results.set("peak_infectious", state().peak);
    results.set("peak_time", state().peak_time);
  }

 private:
  void report(Context& context) {
    Counts& counts = state();
    const auto& people = counts.people;
    const Time time = static_cast<Time>(counts.reports) * outbreak_.report_interval;
    if (!outbreak_.log) {
      if (counts.reports == 0) context.print("time susceptible exposed infectious recovered");
      context.print("{:.12g} {} {} {} {}", time, people[susceptible], people[exposed],
                    people[infectious], people[recovered]);
    }
    ++counts.reports;
    if (people[infectious] > counts.peak) {
      counts.peak = people[infectious];
      counts.peak_time = time;
    }
    if (people[exposed] + people[infectious] > 0) {
      context.send(context.self(), outbreak_.report_interval, Report{}, Priority{1});
    }
  }

  const Outbreak& outbreak_;
};

}  // namespace weft::models::epidemic
