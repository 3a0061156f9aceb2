#undef NDEBUG
#include <cassert>
#include <weft/testing.hpp>

#include "airport.hpp"

int main() {
  weft::Harness tower(Airport({.planes = 0, .landing = 15}));

  tower.deliver(100, Arrival{1});
  assert(tower.state().runway_busy);
  assert(tower.sent().size() == 1 && tower.sent()[0].event->as<Arrival>()->plane == 1);

  tower.deliver(101, Arrival{2});  // lands at 115
  tower.deliver(102, Arrival{3});  // would land at 130
  tower.advance_to(130);
  assert(tower.lines().at(0) == "122.0: plane 3 diverts from airport 0");
  assert(tower.timers().empty());
  assert(tower.result("wait.max") == 14);
}
