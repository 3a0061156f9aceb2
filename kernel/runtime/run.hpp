#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <weft/event.hpp>
#include <weft/results.hpp>

#include "base/counters.hpp"
#include "core/settings.hpp"
#include "modelling/blueprint.hpp"
#include "modelling/table_row.hpp"
#include "runtime/adapting/thread_log.hpp"

namespace weft::detail {

class PausedRun;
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

// Is shown each object at a cut, with the sink for the rows that it records there.
using Finalize =
    std::function<void(ObjectId, const SimulationObject&, const Outcome&, const RowSink&)>;

// A run's links to its caller. Each may be left empty. The functions are called one at a time,
// from any thread; an exception from one ends the run and leaves run() as it is. Every rank sets
// the same ones, but only the leader's `line`, `row`, `logged_event` and `progress` are called.
struct RunHooks {
  // Each committed line, without its end, in event order.
  std::function<void(std::string_view)> line;
  // Each committed row, in event order, and then those of the objects' finalize.
  std::function<void(const TableRow&)> row;
  // Each line of the event log, without its end.
  std::function<void(std::string_view)> logged_event;
  // Each warning that arises in the run. The leader's alone is called.
  std::function<void(std::string_view)> warning;
  // A few times a second.
  std::function<void(const Progress&)> progress;
  // Once true, the run stops at the next consistent cut.
  const std::atomic<bool>* interrupt = nullptr;
  // Each object at the end, to be finalized.
  Finalize finalize;
  // At each multiple of `series.every` that is later than `sampled_until`. It may look at the run.
  std::function<void(PausedRun&)> sample;
  Time sampled_until = 0;
  // Each `checkpoint.every`, and when the run stops without an error.
  std::function<void(const Cut&)> save;
  // Takes the place of the objects' initialize: fills this process's regions, and returns the cut.
  std::function<Cut(std::span<Region* const>)> restore;
  // The ranks that share the run, which must then be made inside ProcessGroup::together.
  ProcessGroup* group = nullptr;
  // Samples the partitions of this process.
  Recording* recording = nullptr;
  // Tests only: step the partitions from one thread, in an order and with delays from this seed.
  // With `adapt`, the seed also decides when to change the partitions, what to move and what to
  // bet.
  std::optional<std::uint64_t> schedule_seed;
  // Tests only: with `adapt`, a seed for the same decisions on real threads.
  std::optional<std::uint64_t> adapt_seed;
};

struct Outcome {
  StopReason stop_reason = StopReason::drained;
  Time final_time = 0;
  Time end_time = 0;  // for Results::end_time
  Time horizon = 0;   // for Results::horizon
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

// A run that rests at a cut between calls. Pausing changes no answer. Every rank must make the same
// calls, and none may follow finish(), or a call that failed once the run was under way.
class PausedRun {
 public:
  virtual ~PausedRun() = default;

  // Every event before this time has been executed, and no other.
  virtual Time time() const = 0;
  // Whether it has reached end_time, stopped or been interrupted, so that only finish() is left.
  virtual bool is_over() const = 0;
  // Goes on to `time`, which is finite and not before time(), or as far as it can.
  virtual void advance_to(Time time) = 0;
  // See HostEvents.
  virtual void send(ObjectId to, Time time, const Event& event, Priority priority) = 0;

  // Finalizes the objects as a run with an end_time of time() would, but drops their rows. The
  // outcome has no digest and no statistics.
  virtual Outcome look(const Finalize& finalize) = 0;
  virtual std::uint64_t digest() = 0;

  // Runs to the end. `finalize` takes the place of the hooks' own.
  virtual Outcome finish(const Finalize& finalize) = 0;
};

// The same as run(), but it pauses once the objects are initialized or restored. The blueprint and
// the hooks must outlive it.
std::unique_ptr<PausedRun> start_run(Blueprint& blueprint, const Settings& settings,
                                     const RunHooks& hooks);

}  // namespace weft::detail
