#include "time_warp/memory_guard.hpp"

namespace weft::detail {

void MemoryGuard::assess(bool can_give_back, const EventKey& gvt) {
  const bool gvt_rose = std::exchange(gvt_, gvt) != gvt;
  MemoryBudget& budget = region_.world().memory;
  const std::size_t tight_from = budget.limit() / 10 * 7;
  const std::size_t full_from = budget.limit() / 10 * 9;

  region_.purge_if_worthwhile();
  std::size_t used = region_.update_memory(history_.bytes());
  // A purge visits every pending event, and a full process may take a step for each event.
  if (used > budget.limit() ||
      (used >= full_from && steps_since_purge_++ >= region_.pending_count() / 64)) {
    steps_since_purge_ = 0;
    region_.purge();
    used = region_.update_memory(history_.bytes());
  }
  pressure_ = used >= full_from    ? Pressure::full
              : used >= tight_from ? Pressure::tight
                                   : Pressure::none;

  // To speculate again before GVT has moved would only fill the same room with the same events.
  awaits_gvt_ = pressure_ == Pressure::full || (awaits_gvt_ && !gvt_rose);

  // A partition with a long history has run ahead. What room is left goes to those behind it.
  constexpr std::uint32_t short_history = 64;
  // Output that commits early, thanks to lookahead, can never be given back: keep its share small.
  const bool floods_output =
      region_.output().bytes() + region_.world().output.held_bytes() > budget.limit() / 8 &&
      region_.next_key() > gvt;
  const bool holds_back =
      awaits_gvt_ || floods_output ||
      (pressure_ == Pressure::tight && history_.records().size() > short_history);
  ceiling_ = holds_back ? 0 : bytes_held() + (full_from - used) / 2 / budget.accounts() + 1;

  // Antimessages and output that are under way may yet free memory, so wait until GVT has moved.
  const bool exhausted = used > budget.limit() && !can_give_back;
  budget.set_exhausted(region_.local_index(), exhausted);
  exhausted_advances_ = exhausted ? exhausted_advances_ + (gvt_rose ? 1 : 0) : 0;
  if (exhausted_advances_ >= 8 && budget.all_exhausted(16)) region_.fail_for_memory();
}

}  // namespace weft::detail
