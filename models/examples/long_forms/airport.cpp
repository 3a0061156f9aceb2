// The tutorial's model in the long forms: events and states with a base class, hand-written
// `fields`, and one `execute` for all events.
#include <weft/weft.hpp>

struct Arrival : weft::EventOf<Arrival> {
  int plane = 0;

  Arrival() = default;
  explicit Arrival(int number) : plane(number) {}
  void fields(auto& visit) { visit("plane", plane); }
};

struct RunwayClear : weft::EventOf<RunwayClear> {};
struct FuelLow : weft::EventOf<FuelLow> {};

struct Circling {
  int plane = 0;
  weft::Time since = 0;
  weft::Timer fuel;

  void fields(auto& visit) {
    visit("plane", plane);
    visit("since", since);
    visit("fuel", fuel);
  }
};

struct Airfield : weft::StateOf<Airfield> {
  bool runway_busy = false;
  std::deque<Circling> circling;
  int diversions = 0;
  weft::Tally wait;
  weft::TimeAverage queue;

  void fields(auto& visit) {
    visit("runway_busy", runway_busy);
    visit("circling", circling);
    visit("diversions", diversions);
    visit("wait", wait);
    visit("queue", queue);
  }
};

struct Rules {
  int airports = 8;
  int planes = 12;  // that start from each airport
  weft::Time landing = 5;
  weft::Time reserve = 20;
  weft::Time shortest_flight = 45;
};

class Airport : public weft::ObjectWith<Airfield> {
 public:
  explicit Airport(const Rules& rules) : rules_(rules) {}

  void initialize(weft::Context& context) override;
  void execute(weft::Context& context, const weft::Event& event) override;
  void finalize(weft::Results& results) const override;

 private:
  void fly(weft::Context& context, int plane, weft::Time on_ground) const;
  void land_next(weft::Context& context);
  void divert(weft::Context& context);

  Rules rules_;
};

void Airport::fly(weft::Context& context, int plane, weft::Time on_ground) const {
  weft::Random& random = context.random();
  const auto to = (context.self() + 1 + random.below(rules_.airports - 1)) % rules_.airports;
  const weft::Time flight = rules_.shortest_flight + random.exponential(30);
  context.send(to, on_ground + flight, Arrival(plane));
}

void Airport::initialize(weft::Context& context) {
  for (int i = 0; i < rules_.planes; ++i) fly(context, context.self() * rules_.planes + i, 0);
}

void Airport::execute(weft::Context& context, const weft::Event& event) {
  if (const auto* arrival = event.as<Arrival>()) {
    const auto fuel = context.start_timer(rules_.reserve, FuelLow(), weft::Priority{1});
    state().circling.push_back({arrival->plane, context.now(), fuel});
  } else if (event.as<RunwayClear>()) {
    state().runway_busy = false;
  } else if (event.as<FuelLow>()) {
    divert(context);
  }
  if (!state().runway_busy && !state().circling.empty()) land_next(context);
  state().queue.set(context.now(), state().circling.size());
}

void Airport::land_next(weft::Context& context) {
  const Circling next = state().circling.front();
  state().circling.pop_front();
  context.cancel(next.fuel);
  state().wait.add(context.now() - next.since);
  state().runway_busy = true;
  context.send(context.self(), rules_.landing, RunwayClear());
  fly(context, next.plane, rules_.landing + context.random().uniform(10, 30));
}

void Airport::divert(weft::Context& context) {
  const int plane = state().circling.front().plane;  // it has circled longest
  state().circling.pop_front();
  ++state().diversions;
  context.print("{:.1f}: plane {} diverts from airport {}", context.now(), plane, context.self());
  fly(context, plane, 0);
}

void Airport::finalize(weft::Results& results) const {
  results.add("diversions", state().diversions);
  results.add("wait", state().wait);
  results.add("queue", state().queue);
}

class Network : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    Rules rules;
    rules.airports = parameters.get("airports", rules.airports, "Airports", {2, 1e6});
    rules.planes = parameters.get("planes", rules.planes, "Planes for each airport", {0, 1000});
    rules.reserve = parameters.get("reserve", rules.reserve, "Longest wait", weft::positive);

    builder.add(rules.airports, [rules](weft::ObjectId) { return Airport(rules); });
    builder.lookahead(rules.shortest_flight);
  }
};

int main(int argc, char** argv) { return weft::run_cli<Network>("airport", argc, argv); }
