#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/counters.hpp"
#include "core/region.hpp"
#include "runtime/engines.hpp"
#include "runtime/seeded_scheduler.hpp"
#include "runtime/site.hpp"
#include "transport/ranks/output_relay.hpp"

namespace weft::detail {

// The parts of a run that stay the same when objects move.
struct RunBasis {
  const Blueprint& blueprint;
  const Settings& settings;
  ProcessGroup& group;
  OutputRelay& relay;
  std::optional<ObjectTable>& objects;  // the first deployment makes them
  ObjectTable::Spacing spacing;
};

// Where the objects are to live, and what is to run them.
struct Arrangement {
  Placement placement;
  std::uint32_t threads;
  const Engine* engine;
};

// One process's share of a run under one arrangement: the regions, the transport between them, and
// what they share. To move objects, a run makes a new deployment at a cut and drops the old one.
class Deployment {
 public:
  // With a seed, the partitions are stepped by a SeededScheduler. Every rank must make one.
  Deployment(const RunBasis& basis, Arrangement arrangement,
             std::optional<std::uint64_t> schedule_seed);
  Deployment(const Deployment&) = delete;

  const World& world() const { return world_; }
  const Arrangement& arrangement() const { return arrangement_; }
  const Placement& placement() const { return arrangement_.placement; }
  std::uint32_t threads() const { return arrangement_.threads; }
  // Whether the model may stop, and the engine allows for that in this way.
  bool stops(Stopping way) const {
    return world_.blueprint.may_stop() && arrangement_.engine->stopping == way;
  }
  const Sites& sites() const { return sites_; }
  const std::vector<Region*>& regions() const { return regions_; }
  // Null without a seed.
  SeededScheduler* seeded_scheduler() const { return seeded_.get(); }

  std::uint64_t events_committed() const;
  std::size_t pending_events() const;
  // The last time to be run, by the calls of stop() that have committed here, or `never`.
  Time stop_time() const;

  // Runs each object's initialize. The sends are in the transport until settle().
  void initialize();
  // The engine's state machines for a leg from `start` to `horizon`.
  std::vector<std::unique_ptr<Partition>> make_partitions(Time start, Time horizon) const;
  // After a leg: takes in the messages that are under way, drops dead events, and hands all output
  // below `time` to the relay.
  void settle(Time time);

  // At a cut: takes over the objects and the pending events of `old`, which is left with none.
  void take_over(Deployment& old, ObjectTable& objects);
  // At a cut: gives a copy of the event to the region of its receiver.
  void push_copy(const Envelope& event, ObjectId receiver);

  // Makes the coming legs bet on this lookahead, or on none if it is 0.
  void assume_lookahead(Time lookahead);
  // The delay of a send that has lost the bet, if one has. The deployment is then of no more use.
  std::optional<Time> too_short_delay() const;

  // Adds what the regions and the couriers have counted to each partition's statistics.
  void report(std::vector<Counters>& partitions) const;

 private:
  void connect(ProcessGroup& group);

  const Arrangement arrangement_;
  const Territory territory_;
  OutputMerger output_;
  MemoryBudget memory_;
  World world_;
  std::unique_ptr<SeededScheduler> seeded_;
  std::unique_ptr<Transport> own_transport_;
  Transport* transport_ = nullptr;
  Sites sites_;
  std::vector<Region*> regions_;
};

}  // namespace weft::detail
