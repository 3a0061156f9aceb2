#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include "base/arena.hpp"

namespace weft::detail {

// Allocates whole cache lines, against false sharing. One thread constructs all partitions, so the
// small buffers that a partition keeps writing to would otherwise share cache lines with those of
// the next partition, and with the model's constants.
template <class T>
struct CacheLineAllocator {
  using value_type = T;

  CacheLineAllocator() = default;
  template <class Other>
  explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = (sizeof(T[1]) * count + cache_line - 1) / cache_line * cache_line;
    return static_cast<T*>(::operator new (bytes, std::align_val_t{cache_line}));
  }
  void deallocate(T* items, std::size_t /*count*/) {
    ::operator delete (items, std::align_val_t{cache_line});
  }

  friend bool operator==(const CacheLineAllocator&, const CacheLineAllocator&) = default;
};

template <class T>
using CacheAlignedVector = std::vector<T, CacheLineAllocator<T>>;

}  // namespace weft::detail
