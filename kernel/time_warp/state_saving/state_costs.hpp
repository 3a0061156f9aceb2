#pragma once

#include <bit>
#include <map>
#include <utility>
#include <weft/detail/value.hpp>

#include "time_warp/state_saving/state_cost.hpp"

namespace weft::detail {

// The StateCost of each kind of state that a partition has saved.
class StateCosts {
 public:
  // The reference stays valid for the life of this table.
  StateCost& of(const Type& type, std::size_t bytes, double handler) {
    const Kind kind{type.id, std::bit_width(bytes)};
    if (recent_ == nullptr || kind != recent_kind_) {
      recent_ = &costs_.try_emplace(kind, bytes, handler).first->second;
      recent_kind_ = kind;
    }
    return *recent_;
  }

  // The kind on which most time has been lost, or null if none has been lost on any.
  const StateCost* costliest() const {
    const StateCost* worst = nullptr;
    for (const auto& [kind, cost] : costs_) {
      if (cost.nanoseconds_lost() > (worst != nullptr ? worst->nanoseconds_lost() : 0))
        worst = &cost;
    }
    return worst;
  }

 private:
  using Kind = std::pair<std::uint64_t, std::size_t>;

  std::map<Kind, StateCost> costs_;
  Kind recent_kind_;
  StateCost* recent_ = nullptr;
};

}  // namespace weft::detail
