#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <weft/text_file.hpp>

namespace weft::models::circuit {

// An index into Netlist::nets.
using NetId = std::uint32_t;

// What drives a net. With no inputs, `any` is the constant 0 and `all` the constant 1.
enum class Driver : std::uint8_t { input, flip_flop, all, any, parity, table };

constexpr bool is_gate(Driver driver) {
  return driver != Driver::input && driver != Driver::flip_flop;
}

struct Net {
  std::string name;
  Driver driver = Driver::any;
  bool inverted = false;
  std::vector<NetId> inputs;
  // For Driver::table: a 0 or a 1 for each index, whose lowest bit is the first input. Indices
  // past the end give 0.
  std::string table;
  std::size_t line = 0;  // where it is driven; 0 if nothing drives it
};

struct Netlist {
  std::vector<Net> nets;
  std::vector<NetId> inputs;   // in INPUT order
  std::vector<NetId> outputs;  // in OUTPUT order
  std::vector<NetId> order;    // every net, each gate after its inputs
  std::vector<std::string> warnings;
};

// Reads an ISCAS .bench file, in time and memory linear in its size. Throws InputError.
Netlist read_netlist(TextFile file);

}  // namespace weft::models::circuit
