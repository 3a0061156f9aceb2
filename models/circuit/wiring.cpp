#include "circuit/wiring.hpp"

#include <algorithm>

#include "circuit/layout.hpp"

namespace weft::models::circuit {

Wiring::Wiring(const Netlist& netlist)
    : parts_(netlist.nets.size()), first_line_(netlist.outputs.size(), '0') {
  const std::vector<NetId> order = lay_out(netlist);
  std::vector<ObjectId> ids(order.size());
  for (ObjectId id = 0; id < order.size(); ++id) ids[order[id]] = id;

  std::vector<std::vector<Wire>> fanouts(order.size());
  for (ObjectId id = 0; id < order.size(); ++id) {
    const Net& net = netlist.nets[order[id]];
    parts_[id].name = net.name;
    parts_[id].driver = net.driver;
    parts_[id].logic = logic_of(net);
    for (std::size_t pin = 0; pin < net.inputs.size(); ++pin) {
      const ObjectId from = ids[net.inputs[pin]];
      std::vector<Wire>& wires = fanouts[from];
      if (wires.empty() || wires.back().to != id) wires.push_back({id, 0});
      wires.back().weight += net.driver == Driver::table ? 1 << pin : 1;
      parts_[id].last_driver = std::max(parts_[id].last_driver, from);
    }
  }
  for (std::uint32_t column = 0; column < netlist.inputs.size(); ++column) {
    parts_[ids[netlist.inputs[column]]].column = column;
  }
  std::int32_t place = 0;
  for (const NetId output : netlist.outputs) fanouts[ids[output]].push_back({probe(), ++place});
  pack(fanouts);
  settle(netlist, ids);
}

// Inputs and flip-flops get an empty table, which gives the 0 that they start with.
Logic Wiring::logic_of(const Net& net) {
  std::string table = net.table;
  if (net.driver == Driver::all || net.driver == Driver::any || net.driver == Driver::parity) {
    for (std::size_t ones = 0; ones <= net.inputs.size(); ++ones) {
      bool value = ones % 2 == 1;
      if (net.driver == Driver::all) value = ones == net.inputs.size();
      if (net.driver == Driver::any) value = ones > 0;
      table.push_back(static_cast<char>(value != net.inverted));
    }
  }
  Logic logic{*tables_.insert(std::move(table)).first};
  if (net.driver == Driver::all) logic.controlling = -1;
  if (net.driver == Driver::any) logic.controlling = 1;
  return logic;
}

void Wiring::pack(const std::vector<std::vector<Wire>>& fanouts) {
  for (const auto& fanout : fanouts) wires_.insert(wires_.end(), fanout.begin(), fanout.end());
  std::span<const Wire> rest = wires_;
  for (std::size_t id = 0; id < fanouts.size(); ++id) {
    parts_[id].wires = rest.first(fanouts[id].size());
    rest = rest.subspan(fanouts[id].size());
  }
}

// Starting from settled logic spares the run a storm of events at time 0.
void Wiring::settle(const Netlist& netlist, const std::vector<ObjectId>& ids) {
  std::vector<std::uint32_t> levels(netlist.nets.size());
  for (const NetId id : netlist.order) {
    const Net& net = netlist.nets[id];
    if (net.driver == Driver::flip_flop) continue;
    for (const NetId input : net.inputs) levels[id] = std::max(levels[id], levels[input] + 1);
    depth_ = std::max(depth_, levels[id]);

    const Part& part = parts_[ids[id]];
    if (!part.logic(part.sum)) continue;
    for (const Wire& wire : part.wires) {
      if (wire.to == probe()) {
        first_line_[wire.weight - 1] = '1';
      } else {
        parts_[wire.to].sum += wire.weight;
      }
    }
  }
}

}  // namespace weft::models::circuit
