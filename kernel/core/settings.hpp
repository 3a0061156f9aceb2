#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <weft/types.hpp>

namespace weft::detail {

enum class NullPolicy { eager, timeout, demand };

// An empty optional means "adaptive".
struct TimeWarpSettings {
  std::string gvt = "mattern";
  std::optional<std::uint32_t> gvt_period;
  std::optional<std::uint32_t> state_period;
  std::string cancellation = "aggressive";
  std::optional<Time> window;  // `never` is "unbounded"
  // Objects to treat as Builder::never_speculate does, besides those that the model names.
  std::vector<ObjectId> never_speculated;
};

struct NullMessageSettings {
  NullPolicy policy = NullPolicy::eager;
  std::uint32_t channel_capacity = 1024;
};

struct CheckpointSettings {
  std::string file;  // empty for none
  Time every = never;
};

struct SeriesSettings {
  Time every = never;
  std::string file;  // empty for none
};

struct EventLogSettings {
  std::string file;                              // empty for none
  std::optional<std::vector<ObjectId>> objects;  // sorted; none for all
  Time from = 0;
  Time until = never;
};

// How to run a model: a config's settings, checked and with every default filled in. The engine
// and the policies go by their names in the tables that core/policy_table.hpp describes.
struct Settings {
  Time end_time = never;
  std::uint64_t seed = 1;
  Time time_resolution = 0;  // 0 for none
  std::string engine = "time-warp";
  bool adapt = false;            // the run chooses how many of its threads to use
  std::uint32_t threads = 1;     // in each process
  std::uint32_t partitions = 1;  // in the whole run
  std::string partitioner = "auto";
  std::size_t memory_limit_bytes = SIZE_MAX;
  bool audit = false;
  TimeWarpSettings time_warp;
  NullMessageSettings null_message;
  CheckpointSettings checkpoint;
  SeriesSettings series;
  EventLogSettings event_log;
  std::string tables_folder;  // empty if rows are not kept

  bool is_sequential() const { return engine == "sequential"; }
};

}  // namespace weft::detail
