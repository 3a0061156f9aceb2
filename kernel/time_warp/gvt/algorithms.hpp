#pragma once

#include <memory>

#include "core/policy_table.hpp"
#include "time_warp/gvt/gvt.hpp"

namespace weft::detail {

// A value of `time_warp.gvt`.
struct GvtAlgorithm {
  std::string_view name;
  // `lookahead` is the least delay of this partition's sends to any other partition.
  std::unique_ptr<Gvt> (*make)(Courier& courier, Time lookahead);
};

std::span<const GvtAlgorithm> gvt_algorithms();

}  // namespace weft::detail
