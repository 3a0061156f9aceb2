#include "inspect/cost_record.hpp"

#include <algorithm>
#include <bit>

#include "time_warp/state_saving/small_state.hpp"

namespace weft::detail {

void CostRecorder::before() {
  if (record_.events == spacing_ * record_.stretches.size()) begin_stretch();
  ++record_.events;
  if (left_in_stretch_ != 0) meter_.start_handler();
}

// A full record drops every other stretch, and doubles the spacing.
void CostRecorder::begin_stretch() {
  std::vector<CostRecord::Stretch>& stretches = record_.stretches;
  if (stretches.size() == CostRecord::most_stretches) {
    for (std::size_t i = 1; i < stretches.size() / 2; ++i) stretches[i].swap(stretches[2 * i]);
    stretches.resize(stretches.size() / 2);
    spacing_ *= 2;
  }
  left_in_stretch_ = CostRecord::stretch_events;
  stretches.emplace_back().reserve(left_in_stretch_);
  large_states_.clear();
}

void CostRecorder::after(const LogicalProcess& lp, const Envelope& event, std::uint32_t cause) {
  if (left_in_stretch_ == 0) return;
  const auto nanoseconds = static_cast<float>(meter_.end_handler(event));
  --left_in_stretch_;
  CostRecord::Stretch& stretch = record_.stretches.back();
  const auto index = static_cast<std::uint32_t>(stretch.size());
  const std::uint32_t age = number() - cause;
  const EventKey& key = event.key;
  const auto delay = static_cast<float>(std::min(key.time - key.send_time, 1e30));
  stretch.push_back(
      {{lp.kernel.id, key.sender, key.time, delay, nanoseconds},
       age != 0 && age <= index ? index - age : CostRecord::none,
       kind_of(lp),
       key.sender != lp.kernel.id ? static_cast<float>(copying_cost(event.event())) : 0});
}

std::uint32_t CostRecorder::kind_of(const LogicalProcess& lp) {
  const State* state = lp.object->weft_state();
  if (state == nullptr || lp.plain_bytes <= SmallState::room) return CostRecord::none;
  if (const auto known = large_states_.find(lp.kernel.id); known != large_states_.end()) {
    if (--known->second.events_left != 0) return known->second.kind;
    large_states_.erase(known);
  }

  const Type& type = state->weft_type();
  const std::size_t bytes = type.size + state->weft_save_bytes();
  const auto [place, is_new] =
      kinds_.try_emplace({&type, std::bit_width(bytes)}, static_cast<std::uint32_t>(kinds_.size()));
  if (is_new) record_.kinds.push_back({&type, bytes, meter_.saving(*state)});
  if (const std::size_t events = bytes / 4096; events > 1) {
    large_states_[lp.kernel.id] = {place->second, events};
  }
  return place->second;
}

double CostRecorder::copying_cost(const Value& event) {
  const auto [place, is_new] =
      copying_costs_.try_emplace({&event.weft_type(), std::bit_width(event.weft_heap_bytes())}, 0);
  if (is_new) place->second = meter_.copying(event);
  return place->second;
}

}  // namespace weft::detail
