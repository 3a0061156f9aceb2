#pragma once

#include <compare>
#include <iterator>
#include <memory>

#include <weft/detail/tracked_body.hpp>

namespace weft::detail {

// The iterator of a tracked container. It logs an element when it is dereferenced. A const_iterator
// has nothing to log, and is that of `Items`.
template <class Items>
class TrackedIterator {
  using Inner = typename Items::iterator;
  using Const = typename Items::const_iterator;

 public:
  using iterator_category = typename std::iterator_traits<Inner>::iterator_category;
  using value_type = typename Items::value_type;
  using difference_type = typename Items::difference_type;
  using reference = typename Items::reference;
  using pointer = value_type*;

  TrackedIterator() = default;
  TrackedIterator(TrackedBody<Items>& body, Inner at) : body_(&body), at_(at) {}
  operator Const() const { return at_; }

  reference operator*() const {
    body_->touch(at_);
    return *at_;
  }
  pointer operator->() const { return std::addressof(**this); }

  TrackedIterator& operator++() {
    ++at_;
    return *this;
  }
  TrackedIterator& operator--() {
    --at_;
    return *this;
  }
  TrackedIterator operator++(int) { return {*body_, at_++}; }
  TrackedIterator operator--(int) { return {*body_, at_--}; }
  bool operator==(const TrackedIterator& other) const { return at_ == other.at_; }
  bool operator==(const Const& other) const { return Const(at_) == other; }

  // The rest compiles only for Vector and Deque.
  reference operator[](difference_type steps) const { return *(*this + steps); }
  TrackedIterator& operator+=(difference_type steps) {
    at_ += steps;
    return *this;
  }
  TrackedIterator& operator-=(difference_type steps) { return *this += -steps; }
  friend TrackedIterator operator+(TrackedIterator at, difference_type steps) {
    return at += steps;
  }
  friend TrackedIterator operator+(difference_type steps, TrackedIterator at) {
    return at += steps;
  }
  friend TrackedIterator operator-(TrackedIterator at, difference_type steps) {
    return at -= steps;
  }

  // clang-format off
  difference_type operator-(const TrackedIterator& other) const
    requires std::random_access_iterator<Inner> { return at_ - other.at_; }
  std::strong_ordering operator<=>(const TrackedIterator& other) const
    requires std::random_access_iterator<Inner> { return at_ - other.at_ <=> 0; }
  difference_type operator-(const Const& other) const
    requires std::random_access_iterator<Inner> { return Const(at_) - other; }
  std::strong_ordering operator<=>(const Const& other) const
    requires std::random_access_iterator<Inner> { return Const(at_) - other <=> 0; }
  template <std::same_as<Const> Other> requires std::random_access_iterator<Other>
  friend difference_type operator-(const Other& a, const TrackedIterator& b) { return -(b - a); }
  // clang-format on

 private:
  TrackedBody<Items>* body_ = nullptr;
  Inner at_{};
};

}  // namespace weft::detail
