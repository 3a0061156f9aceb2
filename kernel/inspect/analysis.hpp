#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "inspect/cost_record.hpp"
#include "inspect/observed_run.hpp"
#include "inspect/traffic_map.hpp"

namespace weft::detail {

// What one sequential run shows of a model's prospects in parallel. In its counts, every event is
// one step; `record` has their costs. Its size depends on the objects and the partitions, never on
// the length of the run.
struct Analysis {
  // The delays of some sends to other objects, those in initialize left out.
  struct Delays {
    std::uint64_t count = 0;
    std::uint64_t zeros = 0;
    Time least = never;
    double sum = 0;

    void add(Time delay);
  };
  // The sizes of one type of state. Each object's counts at its largest, with its part on the heap.
  struct StateSizes {
    std::uint64_t objects = 0;
    std::uint64_t total_bytes = 0;
    std::uint64_t most_bytes = 0;
  };
  // What Time Warp would copy of one type of state, if it saved before every event.
  struct Copying {
    std::uint64_t total_bytes = 0;
    std::uint64_t advised_bytes =
        0;  // of the save that `advice` describes, which is about the largest
    std::optional<std::string> advice;
  };

  explicit Analysis(ObjectId objects) : object_events(objects), traffic(objects) {}

  Extent extent;
  // The events on the longest chain in which each is sent by the one before, or follows it at the
  // same object.
  std::uint64_t critical_path = 0;
  // The steps needed if, besides, each partition executes its events in order, one at a time.
  std::uint64_t steps_in_order = 0;
  std::uint64_t remote_events = 0;  // whose sender is in another partition
  Delays delays;
  Delays remote_delays;
  std::vector<std::uint64_t> object_events;
  std::vector<std::uint64_t> partition_events;
  std::map<std::string, StateSizes> states;
  std::map<std::string, Copying> copying;
  double handler_nanoseconds = 0;  // the median of a sample
  TrafficMap traffic;
  CostRecord record;
};

// Throws RunError if the model fails. With no `meter`, it measures costs on this machine.
Analysis analyze_model(const Blueprint& blueprint, const Settings& settings,
                       const Placement& placement, const Reach& reach, CostMeter* meter = nullptr);

}  // namespace weft::detail
