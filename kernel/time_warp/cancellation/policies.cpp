#include "time_warp/cancellation/policies.hpp"

#include "time_warp/cancellation/aggressive.hpp"
#include "time_warp/cancellation/dynamic.hpp"
#include "time_warp/cancellation/lazy.hpp"

namespace weft::detail {
namespace {

template <class Policy>
std::unique_ptr<CancellationPolicy> make_cancellation() {
  return std::make_unique<Policy>();
}

}  // namespace

std::span<const CancellationChoice> cancellation_policies() {
  static constexpr CancellationChoice table[] = {
      {"aggressive", make_cancellation<AggressiveCancellation>},
      {"lazy", make_cancellation<LazyCancellation>},
      {"dynamic", make_cancellation<DynamicCancellation>},
  };
  return table;
}

}  // namespace weft::detail
