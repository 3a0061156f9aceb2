#pragma once

#include "time_warp/cancellation/policy.hpp"

namespace weft::detail {

// Gafni's rule: a send is cancelled only if executing its cause again does not repeat it.
class LazyCancellation final : public CancellationPolicy {
 public:
  Action on_undone_send(std::uint32_t /*sender*/) override { return Action::hold; }
};

}  // namespace weft::detail
