#pragma once

#include <optional>

namespace weft::detail {

// Every constant that a prediction rests on. Times are in nanoseconds.
struct KernelCosts {
  double event = 10;        // of any event, outside its handler
  double history = 15;      // more for a speculative event, with a small plain state
  double snapshot = 20;     // of saving any other state, besides copying it
  double tracked = 20;      // of copying a state whose containers are tracked
  double rollback = 100;    // besides restoring the state and repeating events
  double message = 12;      // at each end, besides copying the event
  double round_trip = 300;  // of a cache line between two cores, unless it has been measured

  // How many round trips pass until a message is seen, and in a round of GVT between two threads.
  double trips_per_message = 3;
  double trips_per_round = 4;
  // A batch costs half a round trip at each end, and holds the sends of this many events.
  double events_per_step = 64;
  // How many other events a partition can usefully run while one is late.
  double events_of_slack = 16;
  // With this many of a partition's events in one lookahead, it waits and does not save states.
  double ample_lookahead = 24;

  // An adapting run begins on one thread, and stays there if it is short or would gain little.
  double start_alone = 4e6;
  double shortest_run = 65e6;
  double least_gain = 1.05;
};

// Measures a cache line's round trip between two threads, in nanoseconds. It gives nothing unless
// two cores are free, and takes 0.1 s at most.
std::optional<double> measure_round_trip();

}  // namespace weft::detail
