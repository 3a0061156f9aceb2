#pragma once

#include <deque>
#include <utility>

#include <weft/detail/tracked_sequence.hpp>

namespace weft {

// A std::deque for large states, tracked as a Vector is.
template <class T>
class Deque : public detail::TrackedSequence<std::deque<T>> {
 public:
  using detail::TrackedSequence<std::deque<T>>::TrackedSequence;
  Deque() = default;
  Deque(std::initializer_list<T> values) : detail::TrackedSequence<std::deque<T>>(values) {}

  template <class... Arguments>
  T& emplace_front(Arguments&&... arguments) {
    return this->items_to_insert_in(0).emplace_front(std::forward<Arguments>(arguments)...);
  }
  void push_front(const T& value) { emplace_front(value); }
  void push_front(T&& value) { emplace_front(std::move(value)); }
  void pop_front() {
    auto& body = this->body_to_change();
    if (body.is_logging()) this->log_erasure(body, 0, 1);
    body.items.pop_front();
  }
};

template <std::input_iterator Input>
Deque(Input, Input) -> Deque<std::iter_value_t<Input>>;

}  // namespace weft
