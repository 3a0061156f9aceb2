// A controller in a loop with a simulation. Every ten seconds it reads the length of a queue, and
// tells the model how many servers to run.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <exception>

#include <weft/weft.hpp>

struct Request : weft::EventOf<Request> {};
struct Reply : weft::EventOf<Reply> {};

// What the controller puts in.
struct Resize : weft::EventOf<Resize> {
  int servers = 1;

  void fields(auto& visit) { visit("servers", servers); }
};

struct PoolState : weft::StateOf<PoolState> {
  int servers = 1;
  int busy = 0;
  weft::Deque<weft::Time> waiting_since;
  weft::Quantiles wait;

  void fields(auto& visit) {
    visit("servers", servers);
    visit("busy", busy);
    visit("waiting_since", waiting_since);
    visit("wait", wait);
  }
};

// A request takes a second on average. Two come each second, but eight from time 300 to time 600.
class ServerPool : public weft::ObjectWith<PoolState> {
 public:
  void initialize(weft::Context& context) override { context.send(context.self(), 0, Request()); }

  void execute(weft::Context& context, const weft::Event& event) override {
    PoolState& pool = state();
    if (const auto* resize = event.as<Resize>()) {
      pool.servers = resize->servers;
    } else if (event.as<Reply>()) {
      --pool.busy;
    } else {
      pool.waiting_since.push_back(context.now());
      const double rate = context.now() >= 300 && context.now() < 600 ? 8 : 2;
      context.send(context.self(), context.random().exponential(1 / rate), Request());
    }
    for (; pool.busy < pool.servers && !pool.waiting_since.empty(); ++pool.busy) {
      pool.wait.add(context.now() - pool.waiting_since.front());
      pool.waiting_since.pop_front();
      context.send(context.self(), context.random().exponential(1), Reply());
    }
  }

  void finalize(weft::Results& results) const override {
    results.add("waiting", state().waiting_since.size());
    results.add("wait", state().wait);
  }
};

class Service : public weft::Model {
 public:
  void build(weft::Builder& builder, weft::Parameters& /*parameters*/) override {
    builder.add(1, [](weft::ObjectId) { return ServerPool(); });
  }
};

int main() {
  constexpr weft::Time period = 10;
  constexpr weft::Time start_up = 2;  // until a change takes effect
  try {
    auto simulation = weft::Simulation::from_json(R"({"end_time": 900})");
    simulation.start<Service>();
    double requests_before = 0;
    for (weft::Time time = period; simulation.advance_to(time); time += period) {
      const weft::RunResult so_far = simulation.results();
      const double waiting = so_far.number("results.waiting");
      const double requests = so_far.number("results.wait.count") + waiting;

      // Enough for the last period's requests and the backlog, and a quarter more.
      Resize resize;
      resize.servers =
          std::max(1.0, std::ceil(1.25 * (requests - requests_before + waiting) / period));
      simulation.send_at(0, time + start_up, resize);
      requests_before = requests;
      if (std::fmod(time, 150) == 0)
        fmt::print("time {}: {} waiting, {} servers\n", time, waiting, resize.servers);
    }
    fmt::print("99% of the requests waited at most {:.1f} seconds\n",
               simulation.finish().number("results.wait.p99"));
  } catch (const std::exception& error) {  // a weft::InputError or a weft::RunError
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
