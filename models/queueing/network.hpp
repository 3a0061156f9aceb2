// The description of a network: constant data that all of its objects share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <weft/parameters.hpp>

#include "queueing/distribution.hpp"

namespace weft::models::queueing {

inline constexpr std::uint64_t unlimited = UINT64_MAX;

enum class NodeType { source, station, router, dispatcher, alarm, sink };
enum class Routing { in_turn, by_visit, home, by_probability };
enum class Discipline { priority, preemptive, fifo };

// With named streams, the seed of a node's draws for each purpose.
struct StreamKeys {
  std::uint64_t duration = 0;
  std::uint64_t route = 0;
  std::uint64_t job_class = 0;
};

struct Node {
  std::string name;
  std::string log_name;
  NodeType type = NodeType::sink;
  Distribution duration;  // of a station's services, or between a source's jobs
  StreamKeys streams;

  // Where jobs go, and the chance that they change class on the way.
  std::vector<ObjectId> targets;
  std::vector<double> probabilities;
  Routing routing = Routing::in_turn;
  double promote = 0;
  double demote = 0;

  // The jobs that begin here are numbered first_job, first_job + job_stride, and so on.
  std::uint64_t jobs = 0;
  std::uint64_t first_job = 0;
  std::uint64_t job_stride = 1;
  std::vector<Time> times;  // when they begin, if the config lists that

  // Stations only.
  std::uint64_t servers = 0;
  std::uint64_t high_jobs = 0;
  Discipline discipline = Discipline::priority;
  std::optional<ObjectId> dispatcher;  // to be told when a server falls idle
};

struct Network {
  std::vector<Node> nodes;  // by object id
  Time warmup = 0;
  bool log = false;
  bool quantiles = false;
  bool named_streams = false;
  bool has_classes = false;  // some job can be of high priority
};

// Refuses a bad network with an InputError that names the node.
Network read_network(Parameters& parameters);

}  // namespace weft::models::queueing
