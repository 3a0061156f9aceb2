#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <weft/results.hpp>

#include "base/counters.hpp"
#include "core/settings.hpp"
#include "modelling/blueprint.hpp"
#include "runtime/adapting/thread_log.hpp"

namespace weft::detail {

class ProcessGroup;
class Recording;
class Region;
struct Outcome;

enum class StopReason { end_time, drained, interrupted, stopped };

struct Progress {
  Time time = 0;  // everything earlier has committed
  std::uint64_t events_committed = 0;
  std::uint64_t events_processed = 0;
};

// One process's part of the committed state: every event below `time` has been executed, and no
// other.
struct Cut {
  Time time = 0;
  std::uint64_t events_committed = 0;  // in all processes
  std::span<Region* const> regions;
  Time stop_time = never;  // the last time to be run, if the model has called stop()
};

// A run's links to its caller. Each may be left empty. The functions are called one at a time,
// from any thread; an exception from one ends the run and leaves run() as it is. Every rank sets
// the same ones, but only the leader's `line` and `progress` are called.
struct RunHooks {
  // Each committed line, without its end, in event order.
  std::function<void(std::string_view)> line;
  // Each warning that arises in the run. The leader's alone is called.
  std::function<void(std::string_view)> warning;
  // A few times a second.
  std::function<void(const Progress&)> progress;
  // Once true, the run stops at the next consistent cut.
  const std::atomic<bool>* interrupt = nullptr;
  // Each object at the end, to be finalized.
  std::function<void(ObjectId, const SimulationObject&, const Outcome&)> finalize;
  // Each `checkpoint.every`, and when the run stops without an error.
  std::function<void(const Cut&)> save;
  // Takes the place of the objects' initialize: fills this process's regions, and returns the cut.
  std::function<Cut(std::span<Region* const>)> restore;
  // The ranks that share the run, which must then be made inside ProcessGroup::together.
  ProcessGroup* group = nullptr;
  // Samples the partitions of this process.
  Recording* recording = nullptr;
  // Tests only: step the partitions from one thread, in an order and with delays from this seed.
  // With `adapt`, the seed also decides when to change the partitions and which objects to move.
  std::optional<std::uint64_t> schedule_seed;
};

struct Outcome {
  StopReason stop_reason = StopReason::drained;
  Time final_time = 0;
  Time end_time = 0;  // for Results::end_time
  std::uint64_t digest = 0;
  std::string partitioner = "auto";  // as used; "auto" if the model's own
  Counters statistics;  // with setup_seconds, which leaves out Model::build, and run_seconds
  std::vector<Counters> partitions;
  std::vector<ThreadLog::Entry> threads_over_time;
  std::string threads_reason;  // why the run ended on its last number of threads, if it chose that
  std::string advice;          // on a state that is costly to copy, if there is one
};

// Runs a sealed blueprint. A model error is thrown as RunError, after all earlier lines. A model
// that the engine cannot run is refused with InputError before any line. Only the ranks'
// shares of the arcs are changed in the blueprint.
Outcome run(Blueprint& blueprint, const Settings& settings, const RunHooks& hooks);

}  // namespace weft::detail
