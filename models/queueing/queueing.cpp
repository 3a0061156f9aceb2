#include "queueing/queueing.hpp"

#include <memory>
#include <vector>

#include "queueing/dispatcher.hpp"
#include "queueing/network.hpp"
#include "queueing/simple_nodes.hpp"
#include "queueing/station.hpp"

namespace weft::models::queueing {
namespace {

std::unique_ptr<SimulationObject> make_node(const Network& network, ObjectId id) {
  switch (network.nodes[id].type) {
    case NodeType::source:
      return std::make_unique<Source>(network, id);
    case NodeType::station:
      return std::make_unique<Station>(network, id);
    case NodeType::router:
      return std::make_unique<Router>(network, id);
    case NodeType::dispatcher:
      return std::make_unique<Dispatcher>(network, id);
    case NodeType::alarm:
      return std::make_unique<Alarm>(network, id);
    case NodeType::sink:
      break;
  }
  if (network.quantiles) return std::make_unique<Sink<QuantileSinkState>>(network, id);
  return std::make_unique<Sink<SimpleState>>(network, id);
}

// Sources and stations send a job as soon as they know when it will leave, which is at least this
// far ahead. A station that can preempt knows only when service ends.
Time least_notice(const Node& node) {
  return node.discipline == Discipline::preemptive ? 0 : node.duration.least();
}

// Declares the constants that jobs can meet before any random time is added to theirs. The others
// never make a tie, so a network of random times keeps the plain arithmetic, which is faster.
void declare_decimal_times(Builder& builder, const Network& network) {
  std::vector<bool> seen(network.nodes.size());
  std::vector<ObjectId> reached;
  for (ObjectId id = 0; id < network.nodes.size(); ++id) {
    if (network.nodes[id].jobs > 0 || !network.nodes[id].times.empty()) reached.push_back(id);
  }
  while (!reached.empty()) {
    const ObjectId id = reached.back();
    reached.pop_back();
    const Node& node = network.nodes[id];
    if (seen[id] || node.duration.is_random()) continue;
    seen[id] = true;
    node.duration.declare_times(builder);
    for (const Time time : node.times) builder.decimal_time(time);
    reached.insert(reached.end(), node.targets.begin(), node.targets.end());
  }
}

void name_streams(const Builder& builder, Network& network) {
  for (Node& node : network.nodes) {
    const auto key = [&](const char* purpose) { return builder.stream(node.name + purpose)(); };
    node.streams = {key("/duration"), key("/route"), key("/class")};
  }
}

}  // namespace
}  // namespace weft::models::queueing

namespace weft::models {

void Queueing::build(Builder& builder, Parameters& parameters) {
  using namespace queueing;
  const auto network = std::make_shared<Network>(read_network(parameters));
  if (network->named_streams) name_streams(builder, *network);
  declare_decimal_times(builder, *network);
  const ObjectRange objects =
      builder.add(network->nodes.size(), [=](ObjectId id) { return make_node(*network, id); });
  for (const ObjectId id : objects) {
    const Node& node = network->nodes[id];
    builder.name(id, node.name);
    for (const ObjectId target : node.targets) {
      if (target != id) builder.connect(id, target, least_notice(node));
    }
    if (node.dispatcher) builder.connect(id, *node.dispatcher, least_notice(node));
  }
}

}  // namespace weft::models
