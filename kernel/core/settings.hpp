#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include <weft/types.hpp>

namespace weft::detail {

enum class Engine { time_warp, sequential, null_message, deadlock_recovery, conditional_event };
enum class Partitioner { automatic, block, round_robin, metis, profile };
enum class GvtAlgorithm { mattern, pgvt };
enum class CancellationPolicy { aggressive, lazy, dynamic };
enum class NullPolicy { eager, timeout, demand };

// An empty optional means "adaptive".
struct TimeWarpSettings {
  GvtAlgorithm gvt = GvtAlgorithm::mattern;
  std::optional<std::uint32_t> gvt_period;
  std::optional<std::uint32_t> state_period;
  CancellationPolicy cancellation = CancellationPolicy::aggressive;
  std::optional<Time> window;  // `never` is "unbounded"
};

struct NullMessageSettings {
  NullPolicy policy = NullPolicy::eager;
  std::uint32_t channel_capacity = 1024;
};

struct CheckpointSettings {
  std::string file;  // empty for none
  Time every = never;
};

// How to run a model: a config's settings, checked and with every default filled in.
struct Settings {
  Time end_time = never;
  std::uint64_t seed = 1;
  Engine engine = Engine::time_warp;
  std::uint32_t threads = 1;     // in each process
  std::uint32_t partitions = 1;  // in the whole run
  Partitioner partitioner = Partitioner::automatic;
  std::size_t memory_limit_bytes = SIZE_MAX;
  bool audit = false;
  TimeWarpSettings time_warp;
  NullMessageSettings null_message;
  CheckpointSettings checkpoint;
};

}  // namespace weft::detail
