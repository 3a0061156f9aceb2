#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include "base/arena.hpp"

namespace weft::detail {

// Allocates whole cache lines. Partitions are made by one thread, so the small buffers that each
// keeps writing to would otherwise share lines with those of the next, and with the model's
// constants.
template <class T>
struct OwnLines {
  using value_type = T;

  OwnLines() = default;
  template <class Other>
  explicit OwnLines(const OwnLines<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = (sizeof(T[1]) * count + cache_line - 1) / cache_line * cache_line;
    return static_cast<T*>(::operator new (bytes, std::align_val_t{cache_line}));
  }
  void deallocate(T* items, std::size_t /*count*/) {
    ::operator delete (items, std::align_val_t{cache_line});
  }

  friend bool operator==(const OwnLines&, const OwnLines&) = default;
};

template <class T>
using HotVector = std::vector<T, OwnLines<T>>;

}  // namespace weft::detail
