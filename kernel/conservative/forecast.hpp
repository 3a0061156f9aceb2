#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "conservative/channel_map.hpp"
#include "conservative/early_firing.hpp"
#include "conservative/port_clocks.hpp"
#include "core/region.hpp"

namespace weft::detail {

// Works out how early a region can send on each of its outlets, from the declared lookaheads, its
// objects' earliest_output, and what they have sent early.
class Forecast {
 public:
  Forecast(Region& region, std::span<const ChannelMap::Outlet> outlets, PortClocks& ports,
           const EarlyFiring& early)
      : region_(region),
        ports_(ports),
        early_(early),
        outlets_(outlets),
        answers_(outlets.size()) {}

  // A lower bound on the keys that will be sent on the outlet, if `next` is the region's earliest
  // event and nothing arrives below `input`. The bound is above `next` or at least `input`, even
  // where the lookahead is zero or is lost in rounding.
  EventKey earliest_send(std::size_t outlet, const EventKey& next, const EventKey& input);

  // Called at each step. A step pays for 64 calls of earliest_output and an event for 2, so that a
  // region with very many objects does not spend its time on forecasts.
  void add_budget(int events) { budget_ = std::min<std::int64_t>(budget_ + 64 + 2 * events, 4096); }

  // Drops the answers that it has kept, after an object has sent early.
  void forget() { answers_.assign(answers_.size(), {}); }

 private:
  // The earliest event that the region may execute from now on.
  struct Cause {
    EventKey key;
    bool is_pending = false;  // whether `key` is a pending event's, and not a channel clock

    EventKey earliest_effect(Time lookahead) const;
    bool operator==(const Cause&) const = default;
  };

  struct Answer {
    Cause cause;
    std::uint64_t events_committed = UINT64_MAX;
    std::uint64_t ports_version = 0;
    EventKey earliest;
  };

  EventKey ask_objects(const ChannelMap::Outlet& outlet, const Cause& cause);
  void hold_failure(Time now, std::string message);

  Region& region_;
  PortClocks& ports_;
  const EarlyFiring& early_;
  std::span<const ChannelMap::Outlet> outlets_;
  std::vector<Answer> answers_;  // the last answer for each outlet
  std::int64_t budget_ = 0;      // the calls of earliest_output that may still be made
};

}  // namespace weft::detail
