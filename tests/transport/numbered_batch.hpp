#pragma once

#include <cstddef>
#include <vector>

namespace weft::detail {

// Mostly small, with every size around a cache line's, and now and then larger than any block.
inline std::vector<std::byte> numbered_batch(std::size_t sender, std::size_t number) {
  std::vector<std::byte> batch(number % 1000 == 999 ? 100'000 : 1 + number % 300);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    batch[i] = static_cast<std::byte>(sender * 31 + number * 7 + i);
  }
  return batch;
}

}  // namespace weft::detail
