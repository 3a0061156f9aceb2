#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/bet.hpp"
#include "runtime/deployment.hpp"

namespace weft::detail {

// What has happened in one slice.
struct SliceReport {
  double seconds = 0;
  double processor_seconds = 0;  // of all threads
  std::uint64_t events_committed = 0;
  Time time_done = 0;                 // the virtual time that the run has covered
  double share_done = 0;              // that, as a share of all; 0 if there is no end_time
  std::vector<Time> committed_times;  // by partition
};

// A number of threads, and where the objects should then live.
struct Move {
  std::uint32_t threads;
  Placement placement;  // made from the present one by Placement::merged or Placement::rearranged
};

// Decides when a run in one process should change its number of threads, move objects or bet on a
// lookahead. No answer depends on it. It is called only between slices, when no partition is
// stepping.
class Adapter {
 public:
  virtual ~Adapter() = default;

  // Called before the first slice under each deployment, with the time that making it took.
  virtual void begin(const Deployment& deployment, double seconds_to_move) = 0;
  // If it returns a move, the run goes on to the nearest cut and makes the move there.
  virtual std::optional<Move> after_slice(const Deployment& deployment,
                                          const SliceReport& slice) = 0;

  // What a deployment of several partitions should bet on now.
  virtual Bet bet(const Deployment& deployment) const = 0;
  // A send with this delay has lost the bet, and so undone `seconds` of work.
  virtual void lose_bet(Time delay, double seconds) = 0;

  // How long the next slice should last.
  virtual double slice_seconds() const = 0;
  // Why the run has the number of threads that it has; empty if it was not free to choose.
  virtual std::string reason() const { return {}; }
};

}  // namespace weft::detail
