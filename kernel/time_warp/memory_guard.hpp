#pragma once

#include <cstddef>
#include <cstdint>

#include "core/region.hpp"
#include "time_warp/history/history.hpp"

namespace weft::detail {

// Keeps speculation within `memory_limit_mb`. The fuller the process is, the less a partition may
// do, down to executing only the earliest event in the system.
class MemoryGuard {
 public:
  enum class Pressure {
    none,
    tight,  // hurry GVT, keep histories short, and keep no events for coasting
    full    // also undo all speculation
  };

  MemoryGuard(Region& region, const History& history) : region_(region), history_(history) {}

  // Takes stock at the start of a step. `can_give_back` says whether there is speculation to undo.
  // Throws RunError if the model does not fit although no partition has any.
  void assess(bool can_give_back, const EventKey& gvt);

  Pressure pressure() const { return pressure_; }

  // Whether this step may go on to an event that is above GVT.
  bool has_room() const { return bytes_held() < ceiling_; }

 private:
  std::size_t bytes_held() const {
    return region_.pool().bytes_in_use() + region_.output().bytes();
  }

  Region& region_;
  const History& history_;
  Pressure pressure_ = Pressure::none;
  EventKey gvt_ = EventKey::start_of(-never);
  std::size_t ceiling_ = 0;
  std::size_t steps_since_purge_ = 0;
  bool awaits_gvt_ = false;
  int exhausted_advances_ = 0;
};

}  // namespace weft::detail
