#pragma once

#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

#include <weft/detail/tracked_sequence.hpp>

namespace weft {

// A std::vector for large states: saving and restoring it costs what the events changed.
//
// An element counts as changed once a non-const reference to it is taken. That reference reaches
// this element alone, and only until the handler returns.
template <class T>
class Vector : public detail::TrackedSequence<std::vector<T>> {
 public:
  using detail::TrackedSequence<std::vector<T>>::TrackedSequence;
  Vector() = default;
  // GCC 12 deduces T from a list only if this one is not inherited.
  Vector(std::initializer_list<T> values) : detail::TrackedSequence<std::vector<T>>(values) {}

  std::size_t capacity() const { return this->items().capacity(); }
  void reserve(std::size_t count) { this->body_to_change().items.reserve(count); }

  // These are for reading only, since a write through them could not be undone.
  // clang-format off
  const T* data() const requires(!std::is_same_v<T, bool>) { return this->items().data(); }
  operator std::span<const T>() const requires(!std::is_same_v<T, bool>) { return this->items(); }
  // clang-format on
};

template <std::input_iterator Input>
Vector(Input, Input) -> Vector<std::iter_value_t<Input>>;

}  // namespace weft
