#pragma once

#include <climits>

#include <weft/detail/event_key.hpp>

#include "base/arena.hpp"
#include "base/counters.hpp"

namespace weft::detail {

class Probe;

enum class Step {
  worked,   // executed events, or did something else that brings the end nearer
  waiting,  // can do nothing until another partition has stepped
  done      // nobody needs more from it: all below the horizon has committed, or a bet is lost
};

// What the scheduler allows one step, so that the run can reach a cut promptly.
struct StepLimits {
  // The step executes at most this many events. It is small when handlers are slow.
  int events = INT_MAX;
  // An event at this time or later may commit only if it is the earliest in the whole run.
  Time commit_limit = never;
};

// An engine's state machine for one region. It runs one leg of a simulation: the events below a
// horizon. Partitions speak only through a transport, so the same code runs on threads, across
// machines and under the seeded scheduler. One thread at a time may call it.
class alignas(cache_line) Partition {
 public:
  virtual ~Partition() = default;

  // Takes in messages, does a bounded amount of work and sends messages. It never blocks, and is
  // not called again once it is done.
  virtual Step step(const StepLimits& limits) = 0;

  // The time of the earliest event that it knows it has yet to execute, as of the last step.
  virtual Time clock() const = 0;

  // All of its events before this time have committed, as of the last step.
  virtual Time committed_time() const = 0;

  // The time of the latest event that it can no longer undo. No horizon may be set at or below it.
  virtual Time settled_time() const = 0;

  // Its lower bound on all unprocessed events and messages in the run, such as GVT.
  virtual EventKey global_floor() const { return EventKey::start_of(-never); }

  // Brings the horizon nearer. Every partition is given the same one between the same two steps.
  virtual void stop_at(Time horizon) = 0;

  // Called once all partitions are done. Afterwards the region holds the committed state at the
  // horizon, but for the events and antimessages that are still in the transport.
  virtual void finish() {}

  // Called before the first step, if the run is sampled. Whatever a step does not charge to
  // another activity counts as events, or as idling if it only waited.
  virtual void attach(Probe& /*probe*/) {}

  // Adds its statistics so far, `events_processed` among them.
  virtual void report(Counters& counters) const = 0;
};

}  // namespace weft::detail
