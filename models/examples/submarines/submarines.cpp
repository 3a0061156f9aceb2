// The submarine battle of Chandy and Misra (1987). A submarine's next shot is a conditional event:
// it happens unless the other's missile comes first, and missiles take no time.
#include <algorithm>
#include <functional>
#include <vector>

#include <weft/weft.hpp>

WEFT_STRUCT(Fire);
WEFT_STRUCT(Missile);
WEFT_STRUCT(Boat, (std::size_t)shots, (weft::Time)last_shot, (weft::Timer)next_shot, (bool)sunk);

// A missile lands after all shots of its instant, so two that are fired at once meet.
constexpr weft::Priority after_shots{1};

class Submarine : public weft::ObjectOf<Submarine, Boat, Fire, Missile> {
 public:
  explicit Submarine(std::vector<weft::Time> plan) : plan_(std::move(plan)) {}

  void initialize(weft::Context& context) override { plan_shot(context); }

  void on(weft::Context& context, const Fire& /*fire*/) {
    context.print("{}: sub{} fires", context.now(), context.self());
    context.send(1 - context.self(), 0, Missile{}, after_shots);
    ++state().shots;
    state().last_shot = context.now();
    plan_shot(context);
  }

  void on(weft::Context& context, const Missile& /*missile*/) {
    if (state().sunk) return;
    if (state().shots > 0 && state().last_shot == context.now()) {
      return context.print("{}: sub{} is unharmed", context.now(), context.self());
    }
    context.print("{}: sub{} sinks", context.now(), context.self());
    context.cancel(state().next_shot);
    state().sunk = true;
  }

  void finalize(weft::Results& results) const override {
    results.add("shots", state().shots);
    results.add("sunk", state().sunk ? 1 : 0);
  }

 private:
  void plan_shot(weft::Context& context) {
    if (state().shots == plan_.size()) return;
    state().next_shot = context.start_timer_at(plan_[state().shots], Fire{});
  }

  std::vector<weft::Time> plan_;
};

class Battle : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    for (const char* name : {"sub0", "sub1"}) {
      const auto plan = parameters.require<std::vector<weft::Time>>(
          name, "The times at which it fires, unless it has sunk", weft::non_negative);
      if (std::ranges::adjacent_find(plan, std::greater_equal()) != plan.end()) {
        parameters.fail(name, "must be times that rise");
      }
      builder.name(builder.add(1, [plan](weft::ObjectId) { return Submarine(plan); })[0], name);
    }
    builder.connect(0, 1, 0);
    builder.connect(1, 0, 0);
  }
};

int main(int argc, char** argv) { return weft::run_cli<Battle>("submarines", argc, argv); }
