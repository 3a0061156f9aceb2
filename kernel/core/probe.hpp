#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <weft/types.hpp>

namespace weft::detail {

// What a partition spends wall time on. `gvt` includes fossil collection and a step's other upkeep.
enum class Activity : std::uint8_t { events, saving, rollback, gvt, messages, idle };
inline constexpr std::array activity_names = {"events", "saving",   "rollback",
                                              "gvt",    "messages", "idle"};

// Seconds, by activity.
using TimeSplit = std::array<double, activity_names.size()>;

// What an engine tells whoever is sampling its partition. An engine holds a pointer to one, which
// is null unless the run is sampled. Even then, the clock is read only in the few timed steps.
class Probe {
 public:
  using Clock = std::chrono::steady_clock;

  struct RollbackSource {
    ObjectId object = 0;
    std::uint64_t rollbacks = 0;
  };

  // The count for each rollback source is exact if all ids are below `source_slots`, a power of
  // two.
  explicit Probe(std::size_t source_slots) : rollback_sources_(source_slots) {}

  void note_rollback(std::uint64_t events_undone);
  // Counts the last rollback against `sender`, whose straggler or antimessage caused it.
  void blame(ObjectId sender);

  // Item i counts the rollbacks that undid more than 2^(i-1) events and at most 2^i.
  const std::array<std::uint64_t, 65>& lengths() const { return lengths_; }
  // The objects that caused rollbacks, in no order. Objects that share a slot cancel each other's
  // counts (Boyer and Moore's majority vote). So a count is never too high, and an object that
  // caused most of its slot's rollbacks is never lost.
  const std::vector<RollbackSource>& rollback_sources() const { return rollback_sources_; }

  void start_timing();
  bool is_timing() const { return is_timing_; }
  // Charges the time since the last switch to the activity so far, and returns that activity.
  Activity switch_to(Activity activity);
  // The time since start_timing() by activity, less the time spent reading the clock.
  TimeSplit stop_timing();
  // The seconds that reading the clock has taken since the last call.
  double take_overhead();

 private:
  bool is_timing_ = false;
  Activity activity_ = Activity::events;
  Clock::time_point since_;
  TimeSplit spent_{};
  double overhead_ = 0;
  std::array<std::uint64_t, 65> lengths_{};
  std::vector<RollbackSource> rollback_sources_;
};

// Charges its scope to an activity, if this step is being timed.
class ActivityScope {
 public:
  ActivityScope(Activity activity, Probe* probe) {
    if (probe != nullptr && probe->is_timing()) [[unlikely]] {
      probe_ = probe;
      outer_ = probe->switch_to(activity);
    }
  }
  ActivityScope(const ActivityScope&) = delete;
  ActivityScope& operator=(const ActivityScope&) = delete;
  ~ActivityScope() {
    if (probe_ != nullptr) [[unlikely]] {
      probe_->switch_to(outer_);
    }
  }

 private:
  Probe* probe_ = nullptr;
  Activity outer_ = Activity::events;
};

}  // namespace weft::detail
