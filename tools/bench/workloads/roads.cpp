// Cars on a grid of one-way roads with traffic lights, in seconds. No lookahead is declared. A road
// takes at least 12 s, but once in a long while an ambulance asks the next crossing for green.
#include <array>
#include <deque>
#include <weft/weft.hpp>

constexpr weft::ObjectId side = 48;

struct Car : weft::EventOf<Car> {
  int road = 0;
  void fields(auto& visit) { visit("road", road); }
};
struct Change : weft::EventOf<Change> {};
struct Pass : weft::EventOf<Pass> {};
struct Siren : weft::EventOf<Siren> {};

struct Queues : weft::StateOf<Queues> {
  std::array<std::deque<weft::Time>, 2> waiting;
  int green = 0;
  bool is_passing = false;
  weft::Tally delay;
  void fields(auto& visit) {
    visit("waiting", waiting);
    visit("green", green);
    visit("is_passing", is_passing);
    visit("delay", delay);
  }
};

class Crossing : public weft::ObjectWith<Queues> {
 public:
  void initialize(weft::Context& context) override {
    context.send(context.self(), context.random().uniform(0, 30), Change());
    for (int i = 0; i < 8; ++i) drive_on(context);
  }

  void execute(weft::Context& context, const weft::Event& event) override {
    Queues& queues = state();
    if (const auto* car = event.as<Car>()) {
      queues.waiting[car->road].push_back(context.now());
    } else if (event.as<Pass>() != nullptr) {
      queues.is_passing = false;
      if (!queues.waiting[queues.green].empty()) let_pass(context);
    } else {
      queues.green = 1 - queues.green;
      if (event.as<Change>() != nullptr) context.send(context.self(), 30, Change());
    }
    if (queues.is_passing || queues.waiting[queues.green].empty()) return;
    queues.is_passing = true;
    context.send(context.self(), context.random().uniform(1.5, 2.5), Pass());
  }

  void finalize(weft::Results& results) const override { results.add("delay", state().delay); }

 private:
  void let_pass(weft::Context& context) {
    std::deque<weft::Time>& line = state().waiting[state().green];
    state().delay.add(context.now() - line.front());
    line.pop_front();
    drive_on(context);
  }

  static void drive_on(weft::Context& context) {
    Car car;
    car.road = context.random().bernoulli(0.5) ? 1 : 0;
    const weft::ObjectId next = (context.self() + (car.road == 0 ? 1 : side)) % (side * side);
    context.send(next, 12 + context.random().exponential(6), car);
    if (context.random().bernoulli(2e-5)) context.send(next, 3, Siren());
  }
};

struct Roads : weft::Model {
  void build(weft::Builder& builder, weft::Parameters& /*parameters*/) override {
    builder.add(side * side, [](weft::ObjectId) { return Crossing(); });
  }
};

int main(int argc, char** argv) { return weft::run_cli<Roads>("roads", argc, argv); }
