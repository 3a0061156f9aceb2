#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "core/partition.hpp"
#include "core/probe.hpp"
#include "core/region.hpp"

namespace weft::detail {

// One partition at one moment. Counts and `spent` are totals since the run began.
struct Sample {
  double seconds = 0;
  Time clock = 0;
  Time gvt = 0;  // not finite if the engine has none
  double processed = 0;
  double undone = 0;
  double rollbacks = 0;
  double window = 0;  // the optimism window, in events; 0 unless it adapts
  double bytes = 0;   // the memory of events and saved states
  TimeSplit spent{};
};

// A partition's samples, in bounded memory: when the timeline is full, every second sample is
// dropped.
class Timeline {
 public:
  explicit Timeline(std::size_t capacity) : capacity_(capacity) {}

  bool is_due(double seconds) const {
    return samples_.empty() || seconds - samples_.back().seconds >= spacing_;
  }
  void add(const Sample& sample);
  // Appends the final sample. It replaces the last one if it follows that too closely.
  void end_with(const Sample& sample);
  const std::vector<Sample>& samples() const { return samples_; }

 private:
  std::size_t capacity_;
  double spacing_ = 0;
  std::vector<Sample> samples_;
};

// All that is recorded of one partition. Only the thread that is stepping the partition may touch
// it.
struct alignas(cache_line) Track {
  Probe probe;
  Timeline timeline;
  Sample total = {};  // the totals at the end of the previous leg
};

// The samples of a run, for the partitions of this process.
class Recording {
 public:
  // Wraps a partition so that it is sampled. It then adds "time_ACTIVITY_seconds" to its
  // statistics. The recording must outlive it.
  std::unique_ptr<Partition> watch(std::unique_ptr<Partition> partition, Region& region);

  const std::map<PartitionId, Track>& tracks() const { return tracks_; }
  // Up to `most` objects whose messages caused the most rollbacks, the worst first.
  std::vector<Probe::RollbackSource> rollback_sources(std::size_t most) const;

 private:
  Probe::Clock::time_point start_;
  std::map<PartitionId, Track> tracks_;
};

}  // namespace weft::detail
