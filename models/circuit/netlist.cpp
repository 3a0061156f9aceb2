#include "circuit/netlist.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include "circuit/other_formats.hpp"
#include "circuit/statement.hpp"

namespace weft::models::circuit {
namespace {

struct GateType {
  std::string_view name;
  Driver driver;
  bool inverted;
  std::size_t min_inputs;
  std::size_t max_inputs;
};

constexpr std::size_t widest_gate = 100'000'000;
constexpr GateType gate_types[] = {
    {"AND", Driver::all, false, 1, widest_gate},
    {"NAND", Driver::all, true, 1, widest_gate},
    {"OR", Driver::any, false, 1, widest_gate},
    {"NOR", Driver::any, true, 1, widest_gate},
    {"XOR", Driver::parity, false, 1, widest_gate},
    {"XNOR", Driver::parity, true, 1, widest_gate},
    {"NOT", Driver::any, true, 1, 1},
    {"BUF", Driver::any, false, 1, 1},
    {"BUFF", Driver::any, false, 1, 1},
    {"DFF", Driver::flip_flop, false, 1, 1},
    {"DFFRSE", Driver::flip_flop, false, 5, 5},
    {"LUT", Driver::table, false, 0, 30},
    {"GND", Driver::any, false, 0, 0},
    {"VDD", Driver::all, false, 0, 0},
};

class NetlistReader {
 public:
  explicit NetlistReader(TextFile& file) : file_(file) {}

  Netlist read() && {
    refuse_other_formats(file_);
    Statement statement;
    for (std::string_view line; file_.next_line(line);) {
      const char* fault = statement.parse(line);
      if (netlist_.nets.empty() && is_title(statement, line)) {
        warn(file_.line_number(), "skipped as a title; start it with # to say so");
      } else if (fault != nullptr) {
        file_.fail(fault);
      } else if (!statement.target.empty()) {
        add_gate(statement);
      } else if (!statement.keyword.empty()) {
        add_port(statement);
      }
    }
    if (netlist_.outputs.empty()) file_.fail(0, "has no OUTPUT(net) line, so nothing to print");
    resolve_undriven_nets();
    drop_flip_flop_controls();
    sort_nets();
    if (warnings_ > max_warnings) {
      netlist_.warnings.push_back(
          fmt::format("{}: {} more warnings", file_.name(), warnings_ - max_warnings));
    }
    return std::move(netlist_);
  }

 private:
  static constexpr std::size_t max_warnings = 10;

  // Text that cannot be a statement, even a damaged one.
  static bool is_title(const Statement& statement, std::string_view line) {
    const bool like_port = statement.arguments.size() == 1 ||
                           upper_case(statement.keyword).find("PUT") != std::string::npos;
    return !statement.keyword.empty() && !like_port && line.find('=') == std::string_view::npos;
  }

  void warn(std::size_t line, std::string_view message) {
    if (++warnings_ > max_warnings) return;
    netlist_.warnings.push_back(fmt::format("{}:{}: {}", file_.name(), line, message));
  }

  NetId net_named(std::string_view name) {
    const auto [entry, is_new] = ids_.try_emplace(name, static_cast<NetId>(ids_.size()));
    if (is_new) {
      netlist_.nets.emplace_back().name = name;
      first_mention_.push_back(file_.line_number());
    }
    return entry->second;
  }

  NetId drive(std::string_view name, Driver driver) {
    const NetId id = net_named(name);
    Net& net = netlist_.nets[id];
    if (net.line != 0) {
      file_.fail(fmt::format("net {} is driven twice; line {} drives it too", name, net.line));
    }
    net.line = file_.line_number();
    net.driver = driver;
    return id;
  }

  void add_port(const Statement& statement) {
    const std::string keyword = upper_case(statement.keyword);
    if (keyword != "INPUT" && keyword != "OUTPUT") {
      file_.fail(fmt::format("expected INPUT, OUTPUT or net = GATE, not {}", statement.keyword));
    }
    if (statement.arguments.size() != 1) file_.fail(keyword + " takes one net");
    if (keyword == "INPUT") {
      netlist_.inputs.push_back(drive(statement.arguments[0], Driver::input));
    } else {
      netlist_.outputs.push_back(net_named(statement.arguments[0]));
    }
  }

  void add_gate(const Statement& statement) {
    const GateType& type = type_of(statement);
    const NetId id = drive(statement.target, type.driver);
    std::vector<NetId> inputs;
    inputs.reserve(statement.arguments.size());
    for (const std::string_view name : statement.arguments) inputs.push_back(net_named(name));

    Net& net = netlist_.nets[id];
    net.inverted = type.inverted;
    net.inputs = std::move(inputs);
    if (type.driver == Driver::table) {
      net.table = table_of(statement);
    } else if (!statement.table.empty()) {
      file_.fail(fmt::format("expected '(' after {}, not {}", type.name, statement.table));
    }
  }

  const GateType& type_of(const Statement& statement) const {
    const std::string keyword = upper_case(statement.keyword);
    const std::size_t count = statement.arguments.size();
    for (const GateType& type : gate_types) {
      if (type.name != keyword) continue;
      if (count >= type.min_inputs && count <= type.max_inputs) return type;
      const bool few = count < type.min_inputs;
      file_.fail(fmt::format("net {} has {} inputs, but {} takes at {} {}", statement.target, count,
                             type.name, few ? "least" : "most",
                             few ? type.min_inputs : type.max_inputs));
    }
    file_.fail(
        fmt::format("net {} has the unknown gate {}; the gates are AND, NAND, OR, NOR, XOR, "
                    "XNOR, NOT, BUF, DFF, LUT, gnd and vdd",
                    statement.target, statement.keyword));
  }

  std::string table_of(const Statement& statement) const {
    constexpr std::string_view hex_digits = "0123456789ABCDEF";
    const std::string text = upper_case(statement.table);
    if (!text.starts_with("0X") || text.size() == 2 ||
        text.find_first_not_of(hex_digits, 2) != std::string::npos) {
      file_.fail(
          fmt::format("net {} needs a table in hex, as in LUT 0x8 (a, b)", statement.target));
    }
    std::string table;
    for (std::size_t i = text.size() - 1; i >= 2; --i) {
      const std::size_t digit = hex_digits.find(text[i]);
      for (int bit = 0; bit < 4; ++bit) table.push_back(static_cast<char>((digit >> bit) & 1));
    }
    if (table.find('\1', std::size_t{1} << statement.arguments.size()) != std::string::npos) {
      file_.fail(fmt::format("the table of net {} has more bits than {} inputs can select",
                             statement.target, statement.arguments.size()));
    }
    return table;
  }

  // A net that nothing drives is a constant, or another net's name in a different letter case.
  void resolve_undriven_nets() {
    std::vector<Net>& nets = netlist_.nets;
    std::unordered_map<std::string, std::vector<NetId>> driven_like;
    for (const Net& net : nets) {
      if (net.line == 0) driven_like.try_emplace(upper_case(net.name));
    }
    if (driven_like.empty()) return;
    for (NetId id = 0; id < nets.size(); ++id) {
      const auto entry = driven_like.find(upper_case(nets[id].name));
      if (nets[id].line != 0 && entry != driven_like.end()) entry->second.push_back(id);
    }

    std::vector<NetId> meant(nets.size());
    for (NetId id = 0; id < nets.size(); ++id) {
      meant[id] = nets[id].line != 0 ? id : resolve(id, driven_like[upper_case(nets[id].name)]);
    }
    for (Net& net : nets) {
      for (NetId& input : net.inputs) input = meant[input];
    }
    for (NetId& output : netlist_.outputs) output = meant[output];
  }

  NetId resolve(NetId id, const std::vector<NetId>& alike) {
    Net& net = netlist_.nets[id];
    const std::size_t line = first_mention_[id];
    if (alike.size() > 1) {
      file_.fail(line, fmt::format("nothing drives net {}, which could mean {} or {}", net.name,
                                   netlist_.nets[alike[0]].name, netlist_.nets[alike[1]].name));
    }
    if (alike.size() == 1) {
      warn(line, fmt::format("net {} is read as {}", net.name, netlist_.nets[alike[0]].name));
      return alike[0];
    }
    if (upper_case(net.name) == "VDD") {
      net.driver = Driver::all;
    } else if (upper_case(net.name) != "GND") {
      warn(line, fmt::format("nothing drives net {}, so it is held at 0", net.name));
    }
    return id;
  }

  // ABC writes a flip-flop as DFFRSE(data, gnd, gnd, gnd, gnd), with its other inputs unused.
  void drop_flip_flop_controls() {
    for (Net& net : netlist_.nets) {
      while (net.driver == Driver::flip_flop && net.inputs.size() > 1) {
        const Net& control = netlist_.nets[net.inputs.back()];
        if (control.driver != Driver::any || control.inverted || !control.inputs.empty()) {
          file_.fail(net.line, fmt::format("net {} is a DFFRSE that uses {}; all inputs but the "
                                           "first must be gnd, so write that logic as gates",
                                           net.name, control.name));
        }
        net.inputs.pop_back();
      }
    }
  }

  // A depth-first search on a stack of its own, since a chain of gates can be millions long.
  void sort_nets() {
    enum class Mark : std::uint8_t { unseen, on_path, done };
    std::vector<Mark> marks(netlist_.nets.size(), Mark::unseen);
    std::vector<std::pair<NetId, std::size_t>> path;  // a net, and how many inputs it has visited
    const auto visit = [&](NetId id) {
      if (marks[id] == Mark::on_path) {
        const Net& net = netlist_.nets[id];
        file_.fail(net.line, fmt::format("net {} is on a loop with no flip-flop, through {}",
                                         net.name, netlist_.nets[path.back().first].name));
      }
      if (marks[id] == Mark::done) return;
      marks[id] = Mark::on_path;
      path.emplace_back(id, 0);
    };
    for (NetId root = 0; root < netlist_.nets.size(); ++root) {
      for (visit(root); !path.empty();) {
        auto& [id, visited] = path.back();
        const Net& net = netlist_.nets[id];
        if (net.driver != Driver::flip_flop && visited < net.inputs.size()) {
          visit(net.inputs[visited++]);
        } else {
          marks[id] = Mark::done;
          netlist_.order.push_back(id);
          path.pop_back();
        }
      }
    }
  }

  TextFile& file_;
  Netlist netlist_;
  std::unordered_map<std::string_view, NetId> ids_;
  std::vector<std::size_t> first_mention_;  // a line, by net
  std::size_t warnings_ = 0;
};

}  // namespace

Netlist read_netlist(TextFile file) { return NetlistReader(file).read(); }

}  // namespace weft::models::circuit
