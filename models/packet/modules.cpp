#include "packet/modules.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include <weft/deque.hpp>
#include <weft/results.hpp>

namespace weft::models::packet {

struct Data : EventOf<Data> {
  std::uint32_t port = 0;
  Word value = 0;

  void fields(auto& visit) {
    visit("port", port);
    visit("value", value);
  }
};

// A module's timer. It follows the packets of its instant, so a firing sees them all.
struct Wake : EventOf<Wake> {};
constexpr Priority after_packets{1};

static void send_packet(Context& context, const Port& port, Time delay, Word value) {
  Data data;
  data.port = port.index;
  data.value = value;
  context.send(port.module, delay, data);
}

static void print_packet(Context& context, const Wiring& wiring, const Data& data) {
  context.print("{} {} {} {}", context.now(), wiring.modules[context.sender()].log_name,
                wiring.modules[context.self()].log_name, data.value);
}

// Sends all of its packets at the start.
class Input : public SimulationObject {
 public:
  explicit Input(const Module& module) : module_(module) {}

  void initialize(Context& context) override {
    for (std::size_t i = 0; i < module_.times.size(); ++i) {
      send_packet(context, module_.outputs.front(), module_.times[i], module_.values[i]);
    }
  }
  void execute(Context& /*context*/, const Event& /*event*/) override {}
  Time earliest_output(Time /*earliest_input*/) const override { return never; }

 private:
  const Module& module_;
};

struct OutputState : StateOf<OutputState> {
  std::uint64_t packets = 0;
  Word last = 0;

  void fields(auto& visit) {
    visit("packets", packets);
    visit("last", last);
  }
};

class Output : public ObjectWith<OutputState> {
 public:
  Output(const Wiring& wiring, ObjectId id) : wiring_(wiring), module_(wiring.modules[id]) {}

  void execute(Context& context, const Event& event) override {
    const Data& data = *event.as<Data>();
    print_packet(context, wiring_, data);
    ++state().packets;
    state().last = data.value;
  }

  void finalize(Results& results) const override {
    Results own = results.group("modules").group(module_.name);
    own.set("packets", state().packets);
    if (state().packets > 0) own.set("last", state().last);
  }

 private:
  const Wiring& wiring_;
  const Module& module_;
};

struct PortState {
  Deque<std::pair<Time, Word>> waiting;  // with their arrival times
  std::uint64_t received = 0;
  Time last_arrival = 0;

  void fields(auto& visit) {
    visit("waiting", waiting);
    visit("received", received);
    visit("last_arrival", last_arrival);
  }
};

struct FiringState : StateOf<FiringState> {
  std::vector<PortState> ports;
  Timer wake;  // set while a firing is due or under way
  std::uint64_t firings = 0;

  void fields(auto& visit) {
    visit("ports", ports);
    visit("wake", wake);
    visit("firings", firings);
  }
};

// An operator, a switch or an arbiter. An operator fires on a packet at every port, the others on
// a packet at any port.
class FiringModule : public ObjectWith<FiringState> {
 public:
  FiringModule(const Wiring& wiring, ObjectId id) : wiring_(wiring), module_(wiring.modules[id]) {
    state().ports.resize(module_.feeders.size());
  }

  void execute(Context& context, const Event& event) override {
    if (const auto* data = event.as<Data>()) {
      receive(context, *data);
    } else if (enabled()) {
      fire(context);
    } else {
      state().wake = {};
    }
  }

  Time earliest_output(Time earliest_input) const override {
    return stronger_bound(earliest_input, [=](ObjectId) { return earliest_input; });
  }

  Time earliest_output_given(const InputClocks& clocks) const override {
    return stronger_bound(clocks.earliest(), [&](ObjectId feeder) { return clocks.from(feeder); });
  }

  void finalize(Results& results) const override {
    std::uint64_t waiting = 0;
    for (const PortState& port : state().ports) waiting += port.waiting.size();
    Results own = results.group("modules").group(module_.name);
    own.set("firings", state().firings);
    own.set("waiting", waiting);
  }

 private:
  bool needs_all() const { return module_.type == ModuleType::functional_operator; }

  bool enabled() const {
    const auto holds = [](const PortState& port) { return !port.waiting.empty(); };
    const std::vector<PortState>& ports = state().ports;
    return needs_all() ? std::all_of(ports.begin(), ports.end(), holds)
                       : std::any_of(ports.begin(), ports.end(), holds);
  }

  // Bryant's stronger bound: the firing rule, applied to the earliest time at which each port can
  // hold a packet. Without it, engines know only the arcs' lookahead, which is the delay.
  Time stronger_bound(Time earliest_input, const auto& clock_of) const {
    if (!wiring_.strong_bound) return earliest_input;
    Time firing = earliest_packet(0, clock_of);
    for (std::size_t port = 1; port < state().ports.size(); ++port) {
      const Time packet = earliest_packet(port, clock_of);
      firing = needs_all() ? std::max(firing, packet) : std::min(firing, packet);
    }
    if (state().wake) firing = std::max(firing, state().wake.due());
    return std::max(firing, earliest_input) + module_.delay;
  }

  // An input's times are known in advance. Any other module's packets are a delay apart or more,
  // and none is before the port's clock.
  Time earliest_packet(std::size_t index, const auto& clock_of) const {
    const PortState& port = state().ports[index];
    if (!port.waiting.empty()) return port.waiting.front().first;
    const Module& feeder = wiring_.modules[module_.feeders[index]];
    if (feeder.type != ModuleType::input) {
      return std::max(port.last_arrival + feeder.delay, clock_of(module_.feeders[index]));
    }
    return port.received < feeder.times.size() ? feeder.times[port.received] : never;
  }

  void receive(Context& context, const Data& data) {
    if (wiring_.log) print_packet(context, wiring_, data);
    PortState& port = state().ports[data.port];
    port.waiting.emplace_back(context.now(), data.value);
    port.last_arrival = context.now();
    ++port.received;
    if (!state().wake && enabled()) state().wake = context.start_timer(0, Wake{}, after_packets);
  }

  void fire(Context& context) {
    if (needs_all()) {
      compute(context);
    } else {
      pass_on(context);
    }
    ++state().firings;
    state().wake = context.start_timer(module_.delay, Wake{}, after_packets);
  }

  void compute(Context& context) {
    std::vector<Word> operands;
    operands.reserve(state().ports.size() + 1);
    for (PortState& port : state().ports) operands.push_back(absorb(port));
    if (module_.constant) operands.push_back(*module_.constant);
    for (std::size_t output = 0; output < module_.outputs.size(); ++output) {
      const Function& function = module_.functions[output];
      Word value = operands.front();
      for (std::size_t i = 1; i < operands.size(); ++i) value = function(value, operands[i]);
      send_packet(context, module_.outputs[output], module_.delay, value);
    }
  }

  // Takes the packet that has waited longest, and of those the one at the lowest port.
  void pass_on(Context& context) {
    const auto since = [](const PortState& port) {
      return port.waiting.empty() ? never : port.waiting.front().first;
    };
    const auto earlier = [&](const PortState& a, const PortState& b) {
      return since(a) < since(b);
    };
    const Word value =
        absorb(*std::min_element(state().ports.begin(), state().ports.end(), earlier));
    std::size_t output = 0;
    if (module_.type == ModuleType::sign_switch && value >= 0) output = value == 0 ? 1 : 2;
    send_packet(context, module_.outputs[output], module_.delay, value);
  }

  static Word absorb(PortState& port) {
    const Word value = port.waiting.front().second;
    port.waiting.pop_front();
    return value;
  }

  const Wiring& wiring_;
  const Module& module_;
};

std::unique_ptr<SimulationObject> make_module(const Wiring& wiring, ObjectId id) {
  const Module& module = wiring.modules[id];
  if (module.type == ModuleType::input) return std::make_unique<Input>(module);
  if (module.type == ModuleType::output) return std::make_unique<Output>(wiring, id);
  return std::make_unique<FiringModule>(wiring, id);
}

void add_modules(Builder& builder, Wiring system) {
  const auto wiring = std::make_shared<const Wiring>(std::move(system));
  const ObjectRange objects =
      builder.add(wiring->modules.size(), [=](ObjectId id) { return make_module(*wiring, id); });
  for (const ObjectId id : objects) {
    const Module& module = wiring->modules[id];
    builder.name(id, module.name);
    // An arbiter is not monotone: a packet that is still to come may go ahead of one that it holds.
    if (wiring->early_firing && (module.type == ModuleType::functional_operator ||
                                 module.type == ModuleType::sign_switch)) {
      builder.monotone({id, 1});
    }
    for (const Port& port : module.outputs) {
      if (port.module != id) builder.connect(id, port.module, module.delay);
    }
  }
}

}  // namespace weft::models::packet
