#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <weft/types.hpp>

#include "circuit/netlist.hpp"

namespace weft::models::circuit {

// A gate keeps only the sum of the weights of its inputs that are 1, and looks its output up by
// that sum, so an input change costs the same at any fan-in. A weight is 1, or a bit of the index
// for a LUT. A net that enters a gate twice has one wire with both weights.
struct Wire {
  ObjectId to;
  std::int32_t weight;  // to the probe: the output's place in the line, from 1
};

// A gate's output as a function of that sum.
struct Logic {
  std::string_view table;
  // The sign of an input change that fixes the output whatever the other inputs are: -1 for AND
  // and NAND, 1 for OR and NOR, else 0.
  std::int32_t controlling = 0;

  bool operator()(std::int32_t sum) const {
    const auto index = static_cast<std::size_t>(sum);
    return index < table.size() && table[index] != 0;
  }
};

// What is needed to make the object that drives one net.
struct Part {
  std::string name;
  Driver driver = Driver::any;
  std::span<const Wire> wires;
  Logic logic;
  std::uint32_t column = 0;  // of an input, in the vectors
  ObjectId last_driver = 0;  // the highest id with a wire to here
  std::int32_t sum = 0;      // settled, with every input and flip-flop at 0
};

// A netlist as objects: a part for each net, by object id, and then the probe that prints.
class Wiring {
 public:
  explicit Wiring(const Netlist& netlist);
  Wiring(const Wiring&) = delete;

  std::span<const Part> parts() const { return parts_; }
  ObjectId probe() const { return static_cast<ObjectId>(parts_.size()); }
  // The outputs, with every input and flip-flop at 0.
  const std::string& first_line() const { return first_line_; }
  // Gates on the longest path from an input or a flip-flop.
  std::uint32_t depth() const { return depth_; }

 private:
  Logic logic_of(const Net& net);
  void pack(const std::vector<std::vector<Wire>>& fanouts);
  void settle(const Netlist& netlist, const std::vector<ObjectId>& ids);

  std::vector<Part> parts_;
  std::vector<Wire> wires_;       // side by side in id order, to stay in cache
  std::set<std::string> tables_;  // shared by the gates, for the same reason
  std::string first_line_;
  std::uint32_t depth_ = 0;
};

}  // namespace weft::models::circuit
