#pragma once

#include <algorithm>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <utility>
#include <vector>

#include <weft/detail/tracked_container.hpp>

namespace weft::detail {

// What Vector and Deque share. An empty one has no body until it needs one.
template <class Items>
class TrackedSequence : public TrackedContainer<Items> {
  using Base = TrackedContainer<Items>;
  using T = typename Items::value_type;

 public:
  using typename Base::const_iterator;
  using typename Base::const_reference;
  using typename Base::iterator;
  using typename Base::reference;

  TrackedSequence() = default;
  explicit TrackedSequence(std::size_t count) : Base(std::in_place, count) {}
  TrackedSequence(std::size_t count, const T& value) : Base(std::in_place, count, value) {}
  template <std::input_iterator Input>
  TrackedSequence(Input first, Input last) : Base(std::in_place, first, last) {}
  TrackedSequence(std::initializer_list<T> values) : Base(std::in_place, values) {}
  template <std::same_as<Items> Standard>
  TrackedSequence(Standard standard) : Base(std::in_place, std::move(standard)) {}

  void assign(std::size_t count, const T& value) { items_to_replace().assign(count, value); }
  template <std::input_iterator Input>
  void assign(Input first, Input last) {
    items_to_replace().assign(first, last);
  }
  void assign(std::initializer_list<T> values) { items_to_replace().assign(values); }

  reference operator[](std::size_t index) { return this->begin()[index]; }
  reference at(std::size_t index) {
    static_cast<void>(this->items().at(index));
    return (*this)[index];
  }
  reference front() { return *this->begin(); }
  reference back() { return *--this->end(); }
  const_reference operator[](std::size_t index) const { return this->items()[index]; }
  const_reference at(std::size_t index) const { return this->items().at(index); }
  const_reference front() const { return this->items().front(); }
  const_reference back() const { return this->items().back(); }

  template <class... Arguments>
  reference emplace_back(Arguments&&... arguments) {
    Body& body = this->body_to_change();
    if (body.is_logging()) log_insertion(body, body.items.size());
    return body.items.emplace_back(std::forward<Arguments>(arguments)...);
  }
  void push_back(const T& value) { emplace_back(value); }
  void push_back(T&& value) { emplace_back(std::move(value)); }
  void pop_back() {
    Body& body = this->body_to_change();
    if (body.is_logging()) log_erasure(body, body.items.size() - 1, 1);
    body.items.pop_back();
  }

  template <class... Arguments>
  iterator emplace(const_iterator before, Arguments&&... arguments) {
    const std::size_t index = before - this->cbegin();
    Items& items = items_to_insert_in(index);
    return this->wrap(items.emplace(items.begin() + index, std::forward<Arguments>(arguments)...));
  }
  iterator insert(const_iterator before, const T& value) { return emplace(before, value); }
  iterator insert(const_iterator before, T&& value) { return emplace(before, std::move(value)); }
  iterator insert(const_iterator before, std::size_t count, const T& value) {
    return insert_all(before, std::vector<T>(count, value));
  }
  template <std::input_iterator Input>
  iterator insert(const_iterator before, Input first, Input last) {
    return insert_all(before, std::vector<T>(first, last));
  }
  iterator insert(const_iterator before, std::initializer_list<T> values) {
    return insert_all(before, values);
  }

  iterator erase(const_iterator element) { return erase(element, element + 1); }
  iterator erase(const_iterator first, const_iterator last) {
    const std::size_t index = first - this->cbegin();
    const std::size_t count = last - first;
    if (count == 0) return this->begin() + index;
    Body& body = this->body_to_change();
    if (body.is_logging()) log_erasure(body, index, count);
    const auto start = body.items.begin() + index;
    return this->wrap(body.items.erase(start, start + count));
  }

  void resize(std::size_t count) { resize_with(count); }
  void resize(std::size_t count, const T& value) { resize_with(count, value); }
  void shrink_to_fit() { this->body_to_change().items.shrink_to_fit(); }

  template <class Predicate>
  friend std::size_t erase_if(TrackedSequence& sequence, Predicate matches) {
    // Searching through const_iterators logs nothing.
    const auto first = std::find_if(sequence.cbegin(), sequence.cend(), std::ref(matches));
    if (first == sequence.cend()) return 0;
    auto kept = sequence.begin() + (first - sequence.cbegin());
    for (auto next = kept + 1; next != sequence.end(); ++next) {
      if (!matches(*next)) *kept++ = std::move(*next);
    }
    const std::size_t erased = sequence.end() - kept;
    sequence.erase(kept, sequence.end());
    return erased;
  }
  template <class Other>
  friend std::size_t erase(TrackedSequence& sequence, const Other& value) {
    return erase_if(sequence, [&](const T& element) { return element == value; });
  }

 protected:
  using typename Base::Body;

  Items& items_to_insert_in(std::size_t index) {
    Body& body = this->body_to_change();
    if (body.is_logging()) log_insertion(body, index);
    return body.items;
  }

  [[gnu::noinline]] static void log_erasure(Body& body, std::size_t index, std::size_t count) {
    if (may_fail_halfway(body, index, count)) return body.log_all();
    const auto first = body.items.cbegin() + index;
    if (count == 1) {
      body.template log<T>([](auto& items, std::size_t at,
                              const auto& saved) { items.insert(items.begin() + at, saved); },
                           index, *first);
    } else {
      body.template log<std::vector<T>>(
          [](auto& items, std::size_t at, const auto& saved) {
            items.insert(items.begin() + at, saved.begin(), saved.end());
          },
          index, first, first + count);
    }
  }

 private:
  // Whether inserting at `index`, or erasing `count` there, shifts elements whose move can throw.
  static bool may_fail_halfway(const Body& body, std::size_t index, std::size_t count) {
    constexpr bool has_open_front = requires(Items & items) { items.pop_front(); };
    return !(std::is_nothrow_move_constructible_v<T> &&
             std::is_nothrow_move_assignable_v<T>)&&index +
                   count !=
               body.items.size() &&
           !(has_open_front && index == 0);
  }

  // Its undoing erases as many elements as did get inserted.
  [[gnu::noinline]] static void log_insertion(Body& body, std::size_t index) {
    if (may_fail_halfway(body, index, 0)) return body.log_all();
    body.template log<std::size_t>(
        [](auto& items, std::size_t at, std::size_t old_size) {
          items.erase(items.begin() + at, items.begin() + at + (items.size() - old_size));
        },
        index, body.items.size());
  }

  // The new elements are made first, so that a copy that throws leaves the old ones in place.
  iterator insert_all(const_iterator before, std::vector<T> values) {
    const std::size_t index = before - this->cbegin();
    if (values.empty()) return this->begin() + index;
    Items& items = items_to_insert_in(index);
    return this->wrap(items.insert(items.begin() + index, std::make_move_iterator(values.begin()),
                                   std::make_move_iterator(values.end())));
  }

  template <class... Filler>
  void resize_with(std::size_t count, const Filler&... filler) {
    if (count == this->size()) return;
    Body& body = this->body_to_change();
    const std::size_t size = body.items.size();
    if (body.is_logging()) {
      count < size ? log_erasure(body, count, size - count) : log_insertion(body, size);
    }
    body.items.resize(count, filler...);
  }

  Items& items_to_replace() {
    Body& body = this->body_to_change();
    if (body.is_logging()) body.log_all();
    return body.items;
  }
};

}  // namespace weft::detail
