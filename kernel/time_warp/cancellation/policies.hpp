#pragma once

#include <memory>

#include "core/policy_table.hpp"
#include "time_warp/cancellation/policy.hpp"

namespace weft::detail {

// A value of `time_warp.cancellation`.
struct CancellationChoice {
  std::string_view name;
  std::unique_ptr<CancellationPolicy> (*make)();
};

std::span<const CancellationChoice> cancellation_policies();

}  // namespace weft::detail
