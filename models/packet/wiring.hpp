// The description of a system: constant data that all of its objects share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <weft/parameters.hpp>

#include "packet/functions.hpp"

namespace weft::models::packet {

enum class ModuleType { input, functional_operator, sign_switch, arbiter, output };

// One input port of a module, counted from 0.
struct Port {
  ObjectId module = 0;
  std::uint32_t index = 0;
};

struct Module {
  std::string name;
  std::string log_name;
  ModuleType type = ModuleType::output;
  Time delay = 0;                 // from a firing to its output; it cannot fire again meanwhile
  std::vector<ObjectId> feeders;  // the module wired to each input port
  std::vector<Port> outputs;      // a switch's are for negative, zero and positive values

  // An operator's function for each output, and an operand that follows its inputs.
  std::vector<Function> functions;
  std::optional<Word> constant;

  // An input's packets.
  std::vector<Time> times;
  std::vector<Word> values;
};

struct Wiring {
  std::vector<Module> modules;  // by object id
  bool log = false;
  bool strong_bound = true;
  bool early_firing = false;
};

// Refuses bad wiring with an InputError that names the module.
Wiring read_wiring(Parameters& parameters);

}  // namespace weft::models::packet
