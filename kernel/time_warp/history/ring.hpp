#pragma once

#include <cstdint>
#include <new>

#include "base/cache_aligned.hpp"

namespace weft::detail {

// A growing queue whose items keep their index for as long as they are in it. Indices count up and
// wrap around, so only their differences mean anything.
template <class Item>
class Ring {
 public:
  std::uint32_t head() const { return head_; }
  std::uint32_t tail() const { return tail_; }  // one past the newest
  std::uint32_t size() const { return tail_ - head_; }
  std::size_t bytes() const { return size() * sizeof(Item); }  // NOLINT(bugprone-sizeof-expression)

  Item& operator[](std::uint32_t index) { return items_[index & mask_]; }
  const Item& operator[](std::uint32_t index) const { return items_[index & mask_]; }

  // Adds an item, and leaves it to the caller to fill in.
  Item& push() {
    if (tail_ == full_at_) [[unlikely]] {
      resize(2 * items_.size());
    }
    return (*this)[tail_++];
  }

  // For a condition that a branch would often mispredict.
  void push_if(bool is_wanted, const Item& item) {
    push() = item;
    tail_ -= static_cast<std::uint32_t>(!is_wanted);
  }

  // A ring that is mostly empty still cycles through all of its memory, and so through the cache.
  void drop_before(std::uint32_t index) {
    if (items_.size() > 1024 && size() < items_.size() / 16) shrink();
    head_ = index;
    full_at_ = head_ + mask_ + 1;
  }

 private:
  // It must not throw: the caller has already freed what the dropped items point to.
  [[gnu::noinline]] void shrink() noexcept {
    try {
      resize(items_.size() / 2);
    } catch (const std::bad_alloc&) {
      return;
    }
  }

  [[gnu::noinline]] void resize(std::size_t capacity) {
    CacheAlignedVector<Item> items(capacity);
    for (std::uint32_t i = head_; i != tail_; ++i) items[i & (capacity - 1)] = (*this)[i];
    items_.swap(items);
    mask_ = static_cast<std::uint32_t>(capacity - 1);
    full_at_ = head_ + mask_ + 1;
  }

  CacheAlignedVector<Item> items_ = CacheAlignedVector<Item>(4);
  std::uint32_t mask_ = 3;
  // Just short of wrapping, so that every run tests it.
  std::uint32_t head_ = UINT32_MAX - 100;
  std::uint32_t tail_ = head_;
  std::uint32_t full_at_ = head_ + mask_ + 1;
};

}  // namespace weft::detail
