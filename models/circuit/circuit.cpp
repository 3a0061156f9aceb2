#include "circuit/circuit.hpp"

#include <memory>
#include <optional>

#include "circuit/parts.hpp"

namespace weft::models::circuit {

// The constants that the objects refer to.
struct Bench {
  Wiring wiring;
  std::optional<Vectors> vectors;
  Clock clock{};

  explicit Bench(const Netlist& netlist) : wiring(netlist) {}
};

namespace {

// Adds the parts from `first` on that are objects of the same class.
void add_parts_like(ObjectId first, Builder& builder, const std::shared_ptr<const Bench>& bench) {
  const std::span<const Part> parts = bench->wiring.parts();
  const auto same_class = [driver = parts[first].driver](const Part& part) {
    return is_gate(driver) ? is_gate(part.driver) : part.driver == driver;
  };
  const std::span<const Part> rest = parts.subspan(first);
  const auto count = std::find_if_not(rest.begin(), rest.end(), same_class) - rest.begin();

  if (parts[first].driver == Driver::input) {
    const Vectors* vectors = bench->vectors ? &*bench->vectors : nullptr;
    builder.add(count, [=](ObjectId id) { return Input(parts[id], bench->clock, vectors); });
  } else if (parts[first].driver == Driver::flip_flop) {
    builder.add(count, [=](ObjectId id) { return FlipFlop(parts[id], bench->clock); });
  } else {
    builder.add(count, [=](ObjectId id) { return Gate(parts[id], bench->clock); });
  }
}

void add_circuit(Builder& builder, const std::shared_ptr<const Bench>& bench) {
  const Wiring& wiring = bench->wiring;
  while (builder.size() < wiring.probe()) add_parts_like(builder.size(), builder, bench);
  builder.add(1, [=](ObjectId) { return Probe(bench->wiring.first_line(), bench->clock); });

  builder.name({0, wiring.probe()}, [=](ObjectId id) { return bench->wiring.parts()[id].name; });
  builder.name(wiring.probe(), "outputs");
  for (ObjectId id = 0; id < wiring.probe(); ++id) {
    for (const Wire& wire : wiring.parts()[id].wires) {
      builder.connect(id, wire.to, bench->clock.gate_delay);
    }
  }
}

std::vector<std::string> input_names(const Netlist& netlist) {
  std::vector<std::string> names;
  names.reserve(netlist.inputs.size());
  for (const NetId input : netlist.inputs) names.push_back(netlist.nets[input].name);
  return names;
}

}  // namespace
}  // namespace weft::models::circuit

namespace weft::models {

void Circuit::build(Builder& builder, Parameters& parameters) {
  const auto netlist_path = parameters.require_path("netlist", "An ISCAS .bench file");
  const auto vectors_path = parameters.find_path(
      "vectors", "A file with a line of 0s and 1s for each cycle; default: random vectors");
  const auto cycles = parameters.find<std::uint64_t>(
      "cycles", "Clock cycles; default: all the vectors, or 100 random ones", {1, 1e12});
  const auto gate_delay =
      parameters.get<Time>("gate_delay", 1, "Delay of each gate and flip-flop", {1e-18, 1e18});
  const auto period = parameters.find<Time>(
      "clock_period", "Length of a cycle; default: enough for the longest path", positive);

  const circuit::Netlist netlist = circuit::read_netlist(TextFile(netlist_path));
  for (const std::string& warning : netlist.warnings) builder.warn(warning);
  const auto bench = std::make_shared<circuit::Bench>(netlist);

  // One delay to leave an input or a flip-flop, one for each gate, and one in which to sample.
  const Time settling = (bench->wiring.depth() + 2) * gate_delay;
  circuit::Clock& clock =
      bench->clock = {gate_delay, period.value_or(settling), cycles.value_or(100)};
  if (clock.period < gate_delay) parameters.fail("clock_period", "is less than gate_delay");
  if (clock.period < settling - gate_delay / 4) {
    builder.warn(fmt::format("the logic may not settle in a clock_period of {}; it needs {:g}",
                             clock.period, settling));
  }

  if (vectors_path) {
    const circuit::Vectors& vectors = bench->vectors.emplace(
        circuit::read_vectors(TextFile(*vectors_path), circuit::input_names(netlist)));
    for (const std::string& warning : vectors.warnings) builder.warn(warning);
    clock.cycles = cycles.value_or(vectors.cycles());
    if (clock.cycles > vectors.cycles()) {
      parameters.fail("cycles", fmt::format("is more than the {} vectors in {}", vectors.cycles(),
                                            *vectors_path));
    }
  }
  if (static_cast<Time>(clock.cycles) * clock.period > gate_delay * 1e14) {
    parameters.fail("gate_delay", "would be lost to rounding: a run lasts 1e14 of them at most");
  }
  circuit::add_circuit(builder, bench);
}

}  // namespace weft::models
