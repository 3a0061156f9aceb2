#include "packet/wiring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <utility>

#include "log_name.hpp"

namespace weft::models::packet {
namespace {

constexpr std::uint32_t most_ports = 65536;
constexpr ObjectId unwired = UINT32_MAX;

// `weft models` learns parameters from an empty config, which has no module to show them.
constexpr std::string_view modules_help = R"(One or more modules, with these keys
every module
  name: unique, with no colon; a TARGET is "name:port", or "name" for port 1
  type: input, operator, switch, arbiter or output
input
  times: a list of the times at which it sends
  values: a whole number for each of those
  to: a TARGET
operator, switch and arbiter
  delay: what a firing takes, above 0; default: 1
switch
  to: {"negative": TARGET, "zero": TARGET, "positive": TARGET}
arbiter
  to: a TARGET
operator
  to: a TARGET, or a list of them
  constant: a whole number, as an operand after the ports; optional
  function: one of these, or a list with one for each TARGET:
    )";

std::string function_names() {
  std::string names;
  for (const Function& function : known_functions) {
    names += fmt::format("{}{}", names.empty() ? "" : ", ", function.name);
  }
  return names;
}

// One name, or a list of them.
std::vector<std::string> read_names(Parameters& section, std::string_view key) {
  if (section.kind(key) != Parameters::Kind::list) return {section.require<std::string>(key)};
  return section.require<std::vector<std::string>>(key);
}

class WiringReader {
 public:
  explicit WiringReader(std::vector<Parameters> sections)
      : sections_(std::move(sections)), modules_(sections_.size()) {}

  std::vector<Module> read() {
    for (ObjectId id = 0; id < modules_.size(); ++id) declare(id);
    for (ObjectId id = 0; id < modules_.size(); ++id) describe(id);
    for (ObjectId id = 0; id < modules_.size(); ++id) check_ports(id);
    return std::move(modules_);
  }

 private:
  void declare(ObjectId id) {
    static const std::map<std::string, ModuleType> types{
        {"input", ModuleType::input},
        {"operator", ModuleType::functional_operator},
        {"switch", ModuleType::sign_switch},
        {"arbiter", ModuleType::arbiter},
        {"output", ModuleType::output}};
    Module& module = modules_[id];
    module.name =
        sections_[id].require<std::string>("name", "What other modules and the results call it");
    if (module.name.empty() || module.name.find(':') != std::string::npos) {
      refuse(id, "name", "must not be empty or hold a colon");
    }
    module.log_name = log_name(module.name);
    if (!ids_.emplace(module.name, id).second) refuse(id, "name", "is taken by an earlier module");
    const auto type = types.find(sections_[id].require<std::string>("type"));
    if (type == types.end())
      refuse(id, "type", "must be input, operator, switch, arbiter or output");
    module.type = type->second;
  }

  void describe(ObjectId id) {
    Module& module = modules_[id];
    Parameters& section = sections_[id];
    if (module.type == ModuleType::output) return;
    if (module.type == ModuleType::input) {
      read_packets(id);
    } else {
      module.delay = section.get<Time>("delay", 1, {}, positive);
    }

    if (module.type == ModuleType::sign_switch) {
      Parameters branches = section.section("to");
      for (const char* sign : {"negative", "zero", "positive"}) {
        wire(id, branches.require<std::string>(sign));
      }
    } else if (module.type == ModuleType::functional_operator) {
      for (const std::string& target : read_names(section, "to")) wire(id, target);
      read_functions(id);
    } else {
      wire(id, section.require<std::string>("to"));
    }
  }

  void read_packets(ObjectId id) {
    Module& module = modules_[id];
    module.times = sections_[id].require<std::vector<Time>>("times", {}, non_negative);
    module.values = sections_[id].require<std::vector<Word>>("values");
    if (!std::is_sorted(module.times.begin(), module.times.end())) {
      refuse(id, "times", "must not fall");
    }
    if (module.values.size() != module.times.size()) {
      refuse(id, "values", "must be as many as its times");
    }
  }

  void read_functions(ObjectId id) {
    Module& module = modules_[id];
    module.constant = sections_[id].find<Word>("constant");
    for (const std::string& name : read_names(sections_[id], "function")) {
      module.functions.push_back(find_function(id, name));
    }
    if (module.functions.size() == 1) {
      module.functions.resize(module.outputs.size(), Function(module.functions.front()));
    }
    if (module.functions.size() != module.outputs.size()) {
      refuse(id, "function", "must be one function, or one for each entry of \"to\"");
    }
  }

  Function find_function(ObjectId id, const std::string& name) const {
    for (const Function& function : known_functions) {
      if (function.name == name) return function;
    }
    refuse(id, "function", fmt::format("is \"{}\"; use one of {}", name, function_names()));
  }

  // "adder:2", or "adder" for port 1.
  Port find_port(ObjectId from, const std::string& text) const {
    const std::size_t colon = text.find(':');
    const std::string name = text.substr(0, colon);
    const auto target = ids_.find(name);
    if (target == ids_.end())
      refuse(from, "to", fmt::format("names an unknown module, \"{}\"", name));
    std::uint32_t number = 1;
    if (colon != std::string::npos) {
      const char* end = text.data() + text.size();
      const auto parsed = std::from_chars(text.data() + colon + 1, end, number);
      if (parsed.ec != std::errc{} || parsed.ptr != end || number < 1 || number > most_ports) {
        refuse(from, "to", fmt::format("names \"{}\", but ports are 1 to {}", text, most_ports));
      }
    }
    return {target->second, number - 1};
  }

  void wire(ObjectId from, const std::string& text) {
    const Port port = find_port(from, text);
    modules_[from].outputs.push_back(port);
    Module& target = modules_[port.module];
    if (target.type == ModuleType::output) return;
    if (target.type == ModuleType::input ||
        (target.type == ModuleType::sign_switch && port.index > 0)) {
      refuse(from, "to", fmt::format("names \"{}\", which has no such input port", text));
    }
    if (port.index >= target.feeders.size()) target.feeders.resize(port.index + 1, unwired);
    ObjectId& feeder = target.feeders[port.index];
    // A switch sends on one branch at a time, so its branches may share a port.
    if (feeder != unwired && (feeder != from || modules_[from].type != ModuleType::sign_switch)) {
      refuse(
          from, "to",
          fmt::format(R"(names "{}", a port that "{}" already feeds; merge them with an arbiter)",
                      text, modules_[feeder].name));
    }
    feeder = from;
  }

  void check_ports(ObjectId id) const {
    const Module& module = modules_[id];
    if (module.type == ModuleType::input || module.type == ModuleType::output) return;
    const auto gap = std::find(module.feeders.begin(), module.feeders.end(), unwired);
    if (gap == module.feeders.end() && !module.feeders.empty()) return;
    sections_[id].fail({}, fmt::format("\"{}\" has nothing wired to its input port {}", module.name,
                                       gap - module.feeders.begin() + 1));
  }

  [[noreturn]] void refuse(ObjectId id, std::string_view key, std::string_view reason) const {
    sections_[id].fail(key, fmt::format("of module \"{}\" {}", modules_[id].name, reason));
  }

  std::vector<Parameters> sections_;
  std::vector<Module> modules_;
  std::map<std::string, ObjectId> ids_;
};

}  // namespace

Wiring read_wiring(Parameters& parameters) {
  Wiring wiring;
  wiring.log = parameters.get<bool>("log", false, "Print every packet, not only those at outputs");
  wiring.early_firing = parameters.get<bool>(
      "early_firing", false, "Let operators and switches fire before their ports' clocks allow");
  wiring.strong_bound = parameters.get<bool>(
      "strong_bound", true,
      "Bound each module's next output by its firing rule, not just its delay");
  std::vector<Parameters> sections =
      parameters.sections("modules", std::string(modules_help) + function_names());
  if (sections.empty()) parameters.fail("modules", "must list at least one module");
  wiring.modules = WiringReader(std::move(sections)).read();
  return wiring;
}

}  // namespace weft::models::packet
