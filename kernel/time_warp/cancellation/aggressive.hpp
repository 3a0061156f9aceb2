#pragma once

#include "time_warp/cancellation/policy.hpp"

namespace weft::detail {

// Jefferson's rule: a rollback sends the antimessages at once.
class AggressiveCancellation final : public CancellationPolicy {
 public:
  Action on_undone_send(std::uint32_t /*sender*/) override { return Action::cancel; }
};

}  // namespace weft::detail
