#pragma once

#include <algorithm>
#include <cstdint>
#include <weft/types.hpp>

namespace weft::detail {

// How far some processes have got, between two slices or at a cut.
struct Status {
  bool done = true;  // with the leg
  bool interrupted = false;
  Time earliest = never;        // of the events yet to be executed
  Time committed_time = never;  // all earlier events have committed; known within a leg only
  Time latest = 0;              // of those executed; known at a cut only
  Time stop_time = never;       // the last time to be run, once a call of stop() has committed
  std::uint64_t events_committed = 0;
  std::uint64_t events_processed = 0;

  static void add(Status& total, const Status& next) {
    total.done = total.done && next.done;
    total.interrupted = total.interrupted || next.interrupted;
    total.earliest = std::min(total.earliest, next.earliest);
    total.committed_time = std::min(total.committed_time, next.committed_time);
    total.latest = std::max(total.latest, next.latest);
    total.stop_time = std::min(total.stop_time, next.stop_time);
    total.events_committed += next.events_committed;
    total.events_processed += next.events_processed;
  }
  void fields(auto& visit) {
    visit("done", done);
    visit("interrupted", interrupted);
    visit("earliest", earliest);
    visit("committed_time", committed_time);
    visit("latest", latest);
    visit("stop_time", stop_time);
    visit("events_committed", events_committed);
    visit("events_processed", events_processed);
  }
};

}  // namespace weft::detail
