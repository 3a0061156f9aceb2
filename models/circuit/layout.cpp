#include "circuit/layout.hpp"

#include <algorithm>
#include <utility>

namespace weft::models::circuit {
namespace {

// From the outputs, so that each net is followed by the logic that feeds it.
std::vector<NetId> depth_first_order(const Netlist& netlist) {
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

// Treats wires as springs: again and again, each net moves to the mean position of itself and its
// neighbours. Returns the order in which that leaves them.
std::vector<NetId> relax(const Netlist& netlist, std::vector<NetId> order) {
  constexpr int sweeps = 100;
  std::vector<std::pair<NetId, NetId>> springs;
  std::vector<float> weight(order.size(), 1);
  for (NetId id = 0; id < order.size(); ++id) {
    for (const NetId input : netlist.nets[id].inputs) {
      springs.emplace_back(id, input);
      ++weight[id];
      ++weight[input];
    }
  }

  std::vector<float> position(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) position[order[i]] = static_cast<float>(i);
  std::vector<float> sum;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    sum = position;
    for (const auto& [a, b] : springs) {
      sum[a] += position[b];
      sum[b] += position[a];
    }
    for (std::size_t id = 0; id < sum.size(); ++id) position[id] = sum[id] / weight[id];
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](NetId a, NetId b) { return position[a] < position[b]; });
  return order;
}

}  // namespace

std::vector<NetId> lay_out(const Netlist& netlist) {
  return relax(netlist, depth_first_order(netlist));
}

}  // namespace weft::models::circuit
