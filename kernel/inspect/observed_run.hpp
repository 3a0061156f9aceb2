#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "core/region.hpp"

namespace weft::detail {

// All that one call of a handler did outside its object.
struct Effects {
  std::span<Envelope* const> sends;  // their serials are the observer's to use
  std::vector<EventKey> cancellations;
  Output output;
};

// Calls `execute`, or `initialize` if `cause` is null. The caller owns the envelopes that it sent.
Effects call_handler(Executor& executor, LogicalProcess& lp, const Envelope* cause);

// Is shown each call of a handler. `cause` is null for `initialize`.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void before(LogicalProcess& /*lp*/, const Envelope* /*cause*/) {}
  virtual void after(LogicalProcess& lp, const Envelope* cause, const Effects& effects) = 0;
};

// How far an observed run may go.
struct Reach {
  Time end_time = never;
  std::uint64_t events = UINT64_MAX;  // the instant in which the count gets there is finished
  const std::atomic<bool>* interrupt = nullptr;
};

// How far an observed run went.
struct Extent {
  enum class Stop { drained, end_time, event_limit, interrupted, stopped };

  Stop stop = Stop::drained;
  std::uint64_t events = 0;
  Time final_time = 0;
  Time stop_time = never;  // the last time to be run, if the model has called stop()
};

// A sequential run that is watched, and whose lines and rows go nowhere. An object's position is
// its id.
class ObservedRun {
 public:
  // Makes the objects. Of the settings, only the memory limit counts.
  ObservedRun(const Blueprint& blueprint, const Settings& settings);

  // Goes on from where it stopped, if it has run before. A model error is thrown as RunError once
  // the observer has seen it, and ends the run.
  Extent run(Observer& observer, const Reach& reach);

  ObjectTable& objects() { return region_.objects(); }
  TableTypes& table_types() { return table_types_; }

 private:
  void handle(Observer& observer, LogicalProcess& lp, const Envelope* cause);

  const Placement placement_;
  OutputMerger unused_output_;
  MemoryBudget memory_;
  const World world_;
  Region region_;
  TableTypes table_types_;
  ObjectId initialized_ = 0;
  Extent extent_;
};

}  // namespace weft::detail
