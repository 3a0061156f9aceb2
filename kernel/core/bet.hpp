#pragma once

#include <algorithm>
#include <cstddef>

#include "core/settings.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {

// Most models have a lookahead that nobody has declared. A run can bet on it: Time Warp then takes
// it as promised, and keeps no history for the events that it makes certain.
//
// A send with a shorter delay loses the bet. Its partition halts before that send leaves and before
// its own floor passes the sender, so all the output that has been written is right. The run then
// goes back to a RecoveryPoint.
struct Bet {
  Time lookahead = 0;          // between any two partitions; 0 for no bet
  double seconds = 0;          // of work that a loss may undo, after which the point is renewed
  std::size_t most_bytes = 0;  // for the recovery point
};

// Copying for a recovery point is this fast, with the page faults and the freeing.
inline constexpr double copied_bytes_per_second = 2e9;

// Whether a run may execute events that it might have to forget. A call of stop() ends the run as
// soon as it commits, so it could not be taken back.
inline bool may_bet(const Blueprint& blueprint, const Settings& settings) {
  return !blueprint.may_stop() && blueprint.never_speculated().empty() &&
         settings.time_warp.never_speculated.empty();
}

// The largest recovery point that a run of this length can afford.
inline std::size_t affordable_bytes(double seconds, std::size_t memory_limit) {
  return static_cast<std::size_t>(
      std::min(seconds / 32 * copied_bytes_per_second, static_cast<double>(memory_limit) / 16));
}

}  // namespace weft::detail
