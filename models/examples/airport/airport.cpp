#include "airport.hpp"

void Airport::fly(weft::Context& context, int plane, weft::Time on_ground) const {
  weft::Random& random = context.random();
  const auto to = (context.self() + 1 + random.below(rules_.airports - 1)) % rules_.airports;
  const weft::Time flight = rules_.shortest_flight + random.exponential(30);
  context.send(to, on_ground + flight, Arrival{plane});
}

void Airport::initialize(weft::Context& context) {
  for (int i = 0; i < rules_.planes; ++i) fly(context, context.self() * rules_.planes + i, 0);
}

void Airport::on(weft::Context& context, Arrival arrival) {
  const auto fuel = context.start_timer(rules_.reserve, FuelLow(), weft::Priority{1});
  state().circling.push_back({arrival.plane, context.now(), fuel});
  use_runway(context);
}

void Airport::on(weft::Context& context, RunwayClear /*clear*/) {
  state().runway_busy = false;
  use_runway(context);
}

void Airport::use_runway(weft::Context& context) {
  if (!state().runway_busy && !state().circling.empty()) {
    const Circling next = state().circling.front();
    state().circling.pop_front();
    context.cancel(next.fuel);
    state().wait.add(context.now() - next.since);
    state().runway_busy = true;
    context.send(context.self(), rules_.landing, RunwayClear());
    fly(context, next.plane, rules_.landing + context.random().uniform(10, 30));
  }
  state().queue.set(context.now(), state().circling.size());
}

void Airport::on(weft::Context& context, FuelLow /*low*/) {
  const int plane = state().circling.front().plane;  // it has circled longest
  state().circling.pop_front();
  state().queue.set(context.now(), state().circling.size());
  ++state().diversions;
  context.print("{:.1f}: plane {} diverts from airport {}", context.now(), plane, context.self());
  fly(context, plane, 0);
}

void Airport::finalize(weft::Results& results) const {
  results.add("diversions", state().diversions);
  results.add("wait", state().wait);
  results.add("queue", state().queue);
}
