#pragma once

#include <array>
#include <cstddef>
#include <cstring>

#include "core/object_table.hpp"

namespace weft::detail {

// An object's state, saved as its bytes. For a plain state that fits, this is so cheap that each
// event's record can have its own, with nothing to allocate, to free or to coast through.
class SmallState {
 public:
  static constexpr std::uint16_t room = 32;  // in bytes

  void save(const LogicalProcess& lp) {
    kernel_ = lp.kernel;
    // A word at a time: at this size, a call would cost more than the copy.
    const std::byte* state = lp.plain_state();
    const std::size_t size = lp.plain_bytes;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < room; i += sizeof(void*)) {
      if (i == size) return;
      std::memcpy(&bytes_[i], state + i, sizeof(void*));
    }
  }

  void restore(LogicalProcess& lp) const {
    lp.kernel = kernel_;
    std::memcpy(lp.plain_state(), bytes_.data(), lp.plain_bytes);
  }

  const KernelState& kernel() const { return kernel_; }

 private:
  KernelState kernel_;
  std::array<std::byte, room> bytes_;
};

}  // namespace weft::detail
