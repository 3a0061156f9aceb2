// The model that version_1/harbour.ckpt was saved from. What it does must never change, and nor may
// the names of its types and fields. Ships sail between ports, whose lights go out when idle.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <weft/weft.hpp>

namespace weft::test::harbour {

struct Rules {
  ObjectId ports = 0;
  int voyages = 0;
  double logged = 0;
  std::size_t cargo = 0;
};

struct Ship : EventOf<Ship> {
  static constexpr std::string_view type_name = "harbour::Ship";
  std::int32_t voyages = 0;
  std::string cargo;

  void fields(auto& visit) {
    visit("voyages", voyages);
    visit("cargo", cargo);
  }
};

struct LightsOut : EventOf<LightsOut> {
  static constexpr std::string_view type_name = "harbour::LightsOut";
};

struct Books : StateOf<Books> {
  static constexpr std::string_view type_name = "harbour::Books";
  std::map<ObjectId, std::uint64_t> arrivals_from;
  std::vector<double> recent;
  std::optional<Time> dark_since;
  Timer lights;

  void fields(auto& visit) {
    visit("arrivals_from", arrivals_from);
    visit("recent", recent);
    visit("dark_since", dark_since);
    visit("lights", lights);
  }
};

class Port : public ObjectWith<Books> {
 public:
  explicit Port(const Rules& rules) : rules_(rules) {}

  void initialize(Context& context) override {
    context.print("port {} opens", context.self());
    dispatch(context, {});
    dispatch(context, {});
  }

  void execute(Context& context, const Event& event) override {
    Books& books = state();
    const auto* ship = event.as<Ship>();
    if (ship == nullptr) {
      books.dark_since = context.now();
      context.print("{}: port {} is dark", context.now(), context.self());
      return;
    }
    ++books.arrivals_from[context.sender() % 3];
    books.recent.resize(context.random().below(4U), context.now());
    books.dark_since.reset();
    context.cancel(books.lights);
    books.lights = context.start_timer(1.5, LightsOut{}, Priority{1});
    if (context.random().bernoulli(rules_.logged)) {
      context.print("{}: port {} takes {} from {}", context.now(), context.self(),
                    ship->cargo.size(), context.sender());
    }
    if (rules_.voyages == 0 || ship->voyages < rules_.voyages) dispatch(context, *ship);
  }

  void finalize(Results& results) const override {
    for (const auto& [from, ships] : state().arrivals_from) results.add("arrivals", ships);
    results.add("dark", results.end_time() - state().dark_since.value_or(results.end_time()));
  }

 private:
  // Half of the voyages take a multiple of a quarter, so that times tie.
  void dispatch(Context& context, Ship ship) const {
    Random& random = context.random();
    ++ship.voyages;
    const std::size_t load = random.below(rules_.cargo + 1);
    ship.cargo.assign(load, static_cast<char>('a' + load % 26));
    const Time delay = random.bernoulli(0.5) ? 0.25 * random.below(6U) : random.exponential();
    context.send(random.below(rules_.ports), 0.25 + delay, std::move(ship));
  }

  Rules rules_;
};

class Harbour : public Model {
 public:
  static Rules read_rules(Parameters& parameters) {
    return {parameters.get<ObjectId>("ports", 12, "Ports", {1, 1e9}),
            parameters.get<int>("voyages", 0, "Of each ship; 0 for no end", non_negative),
            parameters.get<double>("logged", 0.1, "Chance that an arrival is printed", {0, 1}),
            parameters.get<std::size_t>("cargo", 30, "Most bytes on a ship")};
  }

  void build(Builder& builder, Parameters& parameters) override {
    const Rules rules = read_rules(parameters);
    builder.add(rules.ports, [rules](ObjectId) { return Port(rules); });
    builder.lookahead(0.25);
  }
};

}  // namespace weft::test::harbour
