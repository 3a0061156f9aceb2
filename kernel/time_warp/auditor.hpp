#pragma once

#include <vector>

#include "core/region.hpp"
#include "time_warp/gvt/gvt.hpp"
#include "time_warp/history/history.hpp"

namespace weft::detail {

// Checks the conditions of the Time Warp specification as a partition runs, and throws RunError at
// the first that fails. It exists only when `audit` is on.
class Auditor {
 public:
  Auditor(Region& region, History& history);

  void on_estimate(const Estimate& estimate);
  void on_arrival(const Envelope& envelope) const;
  void on_execute(const Envelope& event) const;
  void on_undo(const Envelope& event) const;
  void on_commit(const Envelope& event);
  // Before and after fossil collection up to `floor`. The first returns how many events are due.
  std::uint32_t on_collecting(const EventKey& floor);
  void on_collected(const EventKey& floor) const;

 private:
  const EventKey& last_committed(const Envelope& event) const {
    return last_committed_[region_.objects().index_of(event.receiver)];
  }

  Region& region_;
  History& history_;
  // It may lie above the floor of fossil collection, which a new leg or a stop() holds back.
  Time latest_committed_;
  Estimate estimate_;
  std::vector<EventKey> last_committed_;  // by object
};

}  // namespace weft::detail
