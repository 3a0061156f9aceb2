#pragma once

#include <vector>

#include "circuit/netlist.hpp"

namespace weft::models::circuit {

// Every net, in an order that keeps connected nets close, so that few wires join one block of
// the order to another.
std::vector<NetId> lay_out(const Netlist& netlist);

}  // namespace weft::models::circuit
