// A program that embeds weft::Simulation. It asks how many tills a shop needs, and runs one
// simulation for each number of tills until the mean wait is short enough.
#include <cstdio>
#include <deque>
#include <exception>

#include <weft/weft.hpp>

struct CustomerArrives : weft::EventOf<CustomerArrives> {};
struct CustomerLeaves : weft::EventOf<CustomerLeaves> {};

struct Checkout : weft::StateOf<Checkout> {
  int busy_tills = 0;
  std::deque<weft::Time> waiting_since;
  weft::Tally wait;

  void fields(auto& visit) {
    visit("busy_tills", busy_tills);
    visit("waiting_since", waiting_since);
    visit("wait", wait);
  }
};

// An M/M/c queue: a customer comes each minute and takes 2.5 minutes, both on average.
class Shop : public weft::ObjectWith<Checkout> {
 public:
  explicit Shop(int tills) : tills_(tills) {}

  void initialize(weft::Context& context) override {
    context.send(context.self(), 0, CustomerArrives());
  }

  void execute(weft::Context& context, const weft::Event& event) override {
    if (event.as<CustomerArrives>()) {
      state().waiting_since.push_back(context.now());
      context.send(context.self(), context.random().exponential(1), CustomerArrives());
    } else {
      --state().busy_tills;
    }
    if (state().busy_tills == tills_ || state().waiting_since.empty()) return;
    ++state().busy_tills;
    state().wait.add(context.now() - state().waiting_since.front());
    state().waiting_since.pop_front();
    context.send(context.self(), context.random().exponential(2.5), CustomerLeaves());
  }

  void finalize(weft::Results& results) const override { results.add("wait", state().wait); }

 private:
  int tills_;
};

// The shops are independent, so each is one more sample, and they run in parallel.
class Chain : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& parameters) override {
    const int shops = parameters.get("shops", 8, "Shops", {1, 1e6});
    const int tills = parameters.require<int>("tills", "Tills in each shop", {1, 100});
    builder.add(shops, [tills](weft::ObjectId) { return Shop(tills); });
  }
};

int main() {
  try {
    auto simulation = weft::Simulation::from_json(R"({"end_time": 5000})");
    for (int tills = 3;; ++tills) {
      const weft::RunResult result = simulation.set("model.tills", tills).run<Chain>();
      const double wait = result.number("results.wait.mean");
      fmt::print("{} tills: a mean wait of {:.1f} minutes\n", tills, wait);
      if (wait < 1) {
        fmt::print("{} tills keep the mean wait under a minute\n", tills);
        return 0;
      }
    }
  } catch (const std::exception& error) {  // a weft::InputError or a weft::RunError
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
