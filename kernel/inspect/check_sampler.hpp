#pragma once

#include <bit>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "core/envelope.hpp"
#include "core/object_table.hpp"

namespace weft::detail {

// Chooses the calls of handlers that a check repeats. A repeat costs as much as the state is large,
// so the events of large states are sampled from a budget of bytes, to which each event adds. The
// choice depends on the model alone, so two runs make the same one.
class CheckSampler {
 public:
  CheckSampler(ObjectId objects, double budget_bytes)
      : state_bytes_(objects), budget_bytes_(budget_bytes) {}

  // Call it before each handler. `cause` is null for `initialize`.
  bool chooses(const LogicalProcess& lp, const Envelope* cause) {
    budget_bytes_ += bytes_per_event;
    if (cause == nullptr || state_bytes_[lp.kernel.id] <= small_state_bytes) return true;
    // Each type of event at each type of state gets its turn, however rare it is.
    const std::uint64_t count =
        ++counts_[{&lp.object->weft_state()->weft_type(), &cause->event().weft_type()}];
    return budget_bytes_ > 0 || std::has_single_bit(count);
  }

  // Call it after each handler that it chose.
  void charge(const LogicalProcess& lp, const Envelope* cause) {
    const State* state = lp.object->weft_state();
    if (state == nullptr) return;
    const std::size_t bytes = state->weft_type().size + state->weft_heap_bytes();
    state_bytes_[lp.kernel.id] = bytes;
    if (cause != nullptr && bytes > small_state_bytes) budget_bytes_ -= static_cast<double>(bytes);
  }

 private:
  static constexpr std::size_t small_state_bytes = 1024;
  static constexpr double bytes_per_event = 64;

  std::vector<std::size_t> state_bytes_;  // by id, as last measured
  std::map<std::pair<const Type*, const Type*>, std::uint64_t> counts_;
  double budget_bytes_;
};

}  // namespace weft::detail
