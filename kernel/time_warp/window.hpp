#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/cache_aligned.hpp"
#include "time_warp/history/history.hpp"
#include "transport/courier.hpp"

namespace weft::detail {

// Bounds optimism: how far a partition may run past the slowest of the others.
//
// A fixed window is a span of virtual time. The adaptive one is a number of events, which needs no
// knowledge of the model's time scale. It shrinks quickly when too much work is undone, and widens
// while the partition stalls although little is. Until some is undone, it widens by doubling.
//
// GVT stands in for the slowest clock. Up to 8 partitions also tell each other their clocks at
// every step, which is fresher. These are only hints: no answer depends on them.
class Window {
 public:
  struct Allowance {
    Time free_until;      // events up to this time may run; never below GVT
    std::int64_t beyond;  // and this many later ones
  };

  // What a partition has done in this leg.
  struct Work {
    std::uint64_t processed = 0;
    std::uint64_t undone = 0;
    std::uint64_t idle_steps = 0;
    double restoring_nanoseconds = 0;
  };

  Window(Region& region, Courier& courier, const Ring<Record>& records);

  // Takes the message if it is a clock.
  bool hear(const Control& control);
  // Tells the other partitions this one's clock. Call it before the step's batches are flushed.
  void announce(Time clock, bool heard_events);

  Allowance allowance(Time gvt);

  // How many events to run between two looks at the mailbox.
  std::int64_t step_size() const { return step_size_; }
  // The adaptive window's width, or 0.
  double events() const { return span_ ? 0 : lead_; }

  void note_stall() { stalled_ = true; }
  void adapt(const Work& so_far) {
    if (static_cast<double>(so_far.processed - before_.processed) >=
        (is_starting_ ? lead_ : 512 + 2 * lead_))
      resize(so_far);
  }

 private:
  void resize(const Work& so_far);

  Region& region_;
  const std::optional<Time> span_;
  const double widest_lead_;
  // The narrowest window sets the pace of GVT, so among hundreds each bears more undone events.
  const double tolerance_;
  Courier& courier_;
  const Ring<Record>& records_;
  CacheAlignedVector<Time> clocks_;  // by partition; empty if there are many
  Time announced_ = -never;
  std::uint32_t first_ahead_;  // the first record past the slowest clock
  double& lead_;               // the adaptive window's width
  bool& is_starting_;          // hardly any work has been wasted yet
  std::int64_t step_size_ = 32;
  bool stalled_ = false;
  Work before_;  // at the last resizing
};

}  // namespace weft::detail
