#pragma once

#include <bit>
#include <vector>

#include "time_warp/cancellation/policy.hpp"

namespace weft::detail {

// WARPED's dynamic cancellation. Each object starts aggressive, turns lazy when more than half of
// its last 16 undone sends were hits, and turns back when fewer than a fifth were.
class DynamicCancellation final : public CancellationPolicy {
 public:
  Action on_undone_send(std::uint32_t sender) override {
    return history_of(sender).is_lazy ? Action::hold : Action::cancel_and_compare;
  }

  void on_outcome(std::uint32_t sender, bool hit) override {
    HitHistory& history = history_of(sender);
    history.hits = static_cast<std::uint16_t>(history.hits << 1 | (hit ? 1 : 0));
    const int recent_hits = std::popcount(history.hits);
    if (2 * recent_hits > 16) history.is_lazy = true;
    if (5 * recent_hits < 16) history.is_lazy = false;
  }

 private:
  struct HitHistory {
    std::uint16_t hits = 0;  // a bit for each of the last 16 undone sends
    bool is_lazy = false;
  };

  HitHistory& history_of(std::uint32_t sender) {
    if (sender >= histories_.size()) histories_.resize(sender + 1);
    return histories_[sender];
  }

  std::vector<HitHistory> histories_;
};

}  // namespace weft::detail
