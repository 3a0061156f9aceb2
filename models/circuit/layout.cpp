#include "circuit/layout.hpp"

namespace weft::models::circuit {

std::vector<NetId> lay_out(const Netlist& netlist) {
  // Depth first from the outputs, so each net is followed by the logic that feeds it.
  std::vector<NetId> order;
  std::vector<bool> placed(netlist.nets.size());
  std::vector<NetId> stack = netlist.order;
  stack.insert(stack.end(), netlist.outputs.rbegin(), netlist.outputs.rend());
  while (!stack.empty()) {
    const NetId id = stack.back();
    stack.pop_back();
    if (placed[id]) continue;
    placed[id] = true;
    order.push_back(id);
    const std::vector<NetId>& inputs = netlist.nets[id].inputs;
    stack.insert(stack.end(), inputs.rbegin(), inputs.rend());
  }
  return order;
}

}  // namespace weft::models::circuit
