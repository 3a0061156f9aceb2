#include "queueing/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "log_name.hpp"

namespace weft::models::queueing {
namespace {

using Kind = Parameters::Kind;
using NodeIds = std::map<std::string, ObjectId>;

constexpr Range probability{0, 1};
constexpr double most_jobs_at_start = 1e7;
// Lets three thirds be written as 0.333333 each.
constexpr double probability_tolerance = 1e-5;

// `weft models` learns parameters from an empty config, which has no node of any type to show them.
constexpr std::string_view nodes_help = R"(One or more nodes, with these keys
every node
  name: unique
  type: source, station, router, dispatcher, alarm or sink
source, station, router and alarm
  to: a node's name, a list of names, or {NAME: probability, ...}
  routing: among a list, "in_turn" (default), "by_visit" or "home"
  promote: the chance that a low job turns high as it leaves; default: 0
  demote: the chance that a high job turns low; default: 0
source
  interarrival: a SPAN between jobs
  jobs: how many it makes; default: no end
  times: in place of those two, a list of the times at which jobs begin
station
  service: a SPAN
  servers: a number or "infinite"; default: 1
  jobs: how many are present at the start; default: 0
  high_jobs: how many of those are high; default: 0
  discipline: "priority" (default), "preemptive" or "fifo"
dispatcher
  to: a list of stations; a job goes to the first that has a free server
alarm
  at: when it sends one job, unless a job has arrived by then
a SPAN is a constant, or a section with one of these and perhaps "plus": a time to add)";

// Fills in one node from its section of the config.
class NodeReader {
 public:
  NodeReader(Parameters& section, Node& node, const NodeIds& ids)
      : section_(section), node_(node), ids_(ids) {}

  void read() {
    static const std::map<std::string, NodeType> types{
        {"source", NodeType::source}, {"station", NodeType::station},
        {"router", NodeType::router}, {"dispatcher", NodeType::dispatcher},
        {"alarm", NodeType::alarm},   {"sink", NodeType::sink}};
    const auto type = types.find(section_.require<std::string>("type"));
    if (type == types.end()) {
      refuse("type", "must be source, station, router, dispatcher, alarm or sink");
    }
    node_.type = type->second;

    if (node_.type == NodeType::sink) return;
    if (section_.kind("to") == Kind::missing) refuse("to", "is missing; only a sink has none");
    if (node_.type == NodeType::dispatcher) return read_targets();
    read_routing();
    if (node_.type == NodeType::source) read_source();
    if (node_.type == NodeType::station) read_station();
    if (node_.type == NodeType::alarm) node_.times = {section_.require<Time>("at", {}, positive)};
  }

 private:
  void read_source() {
    const bool listed = section_.kind("times") != Kind::missing;
    if (listed == (section_.kind("interarrival") != Kind::missing)) {
      refuse("interarrival", "or its times must be given, but not both");
    }
    if (listed) {
      node_.times = section_.require<std::vector<Time>>("times", {}, non_negative);
      if (!std::is_sorted(node_.times.begin(), node_.times.end())) refuse("times", "must not fall");
      node_.jobs = node_.times.size();
      return;
    }
    node_.duration = Distribution(section_, "interarrival");
    node_.jobs = section_.find<std::uint64_t>("jobs").value_or(unlimited);
    if (!node_.duration.always_zero()) return;
    if (static_cast<double>(node_.jobs) > most_jobs_at_start) {
      refuse("interarrival", fmt::format("is 0, so time would stand still; give it up to {} jobs",
                                         most_jobs_at_start));
    }
    node_.times.assign(node_.jobs, 0);
  }

  void read_station() {
    node_.duration = Distribution(section_, "service");
    if (section_.kind("servers") != Kind::text) {
      node_.servers = section_.get<std::uint64_t>("servers", 1, {}, {1, 1e9});
    } else if (section_.require<std::string>("servers") == "infinite") {
      node_.servers = unlimited;
    } else {
      refuse("servers", "must be a number or \"infinite\"");
    }
    node_.jobs = section_.get<std::uint64_t>("jobs", 0, {}, {0, most_jobs_at_start});
    node_.high_jobs = section_.get<std::uint64_t>("high_jobs", 0);
    if (node_.high_jobs > node_.jobs) refuse("high_jobs", "is more than its jobs");

    const std::string rule = section_.choice("discipline", {"priority", "preemptive", "fifo"});
    if (rule == "fifo") node_.discipline = Discipline::fifo;
    if (rule == "preemptive" && node_.servers != unlimited) {
      node_.discipline = Discipline::preemptive;
    }
  }

  void read_routing() {
    node_.promote = section_.get<double>("promote", 0, {}, probability);
    node_.demote = section_.get<double>("demote", 0, {}, probability);
    if (section_.kind("to") == Kind::section) return read_probabilities();
    read_targets();
    const std::string rule = section_.choice("routing", {"in_turn", "by_visit", "home"});
    if (rule == "by_visit") node_.routing = Routing::by_visit;
    if (rule == "home") node_.routing = Routing::home;
  }

  void read_targets() {
    if (section_.kind("to") != Kind::list) return add_target(section_.require<std::string>("to"));
    for (const auto& name : section_.require<std::vector<std::string>>("to")) add_target(name);
    if (node_.targets.empty()) refuse("to", "names no node");
  }

  void read_probabilities() {
    node_.routing = Routing::by_probability;
    Parameters shares = section_.section("to");
    for (const std::string& name : shares.keys()) {
      add_target(name);
      node_.probabilities.push_back(shares.require<double>(name, {}, probability));
    }
    const double sum = std::accumulate(node_.probabilities.begin(), node_.probabilities.end(), 0.0);
    if (sum < 1 - probability_tolerance || sum > 1 + probability_tolerance) {
      refuse("to", fmt::format("has probabilities that sum to {:g}, not 1", sum));
    }
  }

  void add_target(const std::string& name) {
    const auto target = ids_.find(name);
    if (target == ids_.end()) refuse("to", fmt::format("names an unknown node, \"{}\"", name));
    node_.targets.push_back(target->second);
  }

  [[noreturn]] void refuse(std::string_view key, std::string_view reason) const {
    section_.fail(key, fmt::format("of node \"{}\" {}", node_.name, reason));
  }

  Parameters& section_;
  Node& node_;
  const NodeIds& ids_;
};

// Why `from` may not send jobs to `to`; empty if it may.
std::string_view fault_in_arc(const std::vector<Node>& nodes, ObjectId from, const Node& to) {
  if (to.type == NodeType::source) return "a source, which takes no jobs";
  if (to.dispatcher && to.dispatcher != from) return "which takes jobs from its dispatcher alone";
  if (nodes[from].type != NodeType::dispatcher) return {};
  if (to.type != NodeType::station) return "which is not a station";
  if (to.jobs > 0) return "which must start with no jobs to have a dispatcher";
  return {};
}

void link_nodes(std::vector<Node>& nodes, const std::vector<Parameters>& sections) {
  for (ObjectId id = 0; id < nodes.size(); ++id) {
    if (nodes[id].type != NodeType::dispatcher) continue;
    for (const ObjectId target : nodes[id].targets) {
      if (nodes[target].type == NodeType::station) nodes[target].dispatcher = id;
    }
  }
  for (ObjectId id = 0; id < nodes.size(); ++id) {
    for (const ObjectId target : nodes[id].targets) {
      const std::string_view fault = fault_in_arc(nodes, id, nodes[target]);
      if (fault.empty()) continue;
      sections[id].fail("to", fmt::format(R"(of node "{}" names "{}", {})", nodes[id].name,
                                          nodes[target].name, fault));
    }
  }
}

// The jobs present at the start come first. Objects share no counter, so the nodes that make jobs
// later take the remaining numbers in turn.
void number_jobs(std::vector<Node>& nodes) {
  std::uint64_t next = 1;
  std::vector<Node*> makers;
  for (Node& node : nodes) {
    if (node.type == NodeType::source || node.type == NodeType::alarm) makers.push_back(&node);
    if (node.type != NodeType::station) continue;
    node.first_job = next;
    next += node.jobs;
  }
  for (Node* maker : makers) {
    maker->first_job = next++;
    maker->job_stride = makers.size();
  }
}

}  // namespace

Network read_network(Parameters& parameters) {
  Network network;
  network.warmup =
      parameters.get<Time>("warmup", 0, "Time left out of the statistics", non_negative);
  network.log =
      parameters.get<bool>("log", false, "Print `time sender receiver job` for each move");
  network.quantiles =
      parameters.get<bool>("quantiles", false, "Report the quantiles of response times");
  network.named_streams = parameters.get<bool>(
      "named_streams", false, "Draw from a stream for each node's name and each purpose");
  std::vector<Parameters> sections =
      parameters.sections("nodes", std::string(nodes_help) + distributions_help());
  if (sections.empty()) parameters.fail("nodes", "must list at least one node");

  NodeIds ids;
  network.nodes.resize(sections.size());
  for (ObjectId id = 0; id < sections.size(); ++id) {
    const auto name =
        sections[id].require<std::string>("name", "What other nodes and the results call it");
    if (name.empty()) sections[id].fail("name", "is empty");
    if (!ids.emplace(name, id).second) {
      sections[id].fail("name", fmt::format("\"{}\" is taken by an earlier node", name));
    }
    network.nodes[id].name = name;
    network.nodes[id].log_name = log_name(name);
  }
  for (ObjectId id = 0; id < sections.size(); ++id) {
    Node& node = network.nodes[id];
    NodeReader(sections[id], node, ids).read();
    if (node.promote > 0 || node.high_jobs > 0) network.has_classes = true;
  }
  link_nodes(network.nodes, sections);
  number_jobs(network.nodes);
  return network;
}

}  // namespace weft::models::queueing
