#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>

#include <weft/detail/tracked_iterator.hpp>

namespace weft::detail {

// What all tracked containers share: copying, saving and restoring, and the members that every
// standard container has. `Iterator` is the const_iterator where elements cannot be changed.
template <class Items, class Iterator = TrackedIterator<Items>>
class TrackedContainer {
 public:
  using value_type = typename Items::value_type;
  using size_type = std::size_t;
  using difference_type = std::ptrdiff_t;
  using reference = typename Items::reference;
  using const_reference = typename Items::const_reference;
  using pointer = value_type*;
  using const_pointer = const value_type*;
  using iterator = Iterator;
  using const_iterator = typename Items::const_iterator;
  using reverse_iterator = std::reverse_iterator<iterator>;
  using const_reverse_iterator = std::reverse_iterator<const_iterator>;
  using weft_tracked = void;

  iterator begin() { return wrap(body_to_search().items.begin()); }
  iterator end() { return wrap(body_to_search().items.end()); }
  const_iterator begin() const { return items().begin(); }
  const_iterator end() const { return items().end(); }
  const_iterator cbegin() const { return begin(); }
  const_iterator cend() const { return end(); }
  reverse_iterator rbegin() { return reverse_iterator(end()); }
  reverse_iterator rend() { return reverse_iterator(begin()); }
  const_reverse_iterator rbegin() const { return const_reverse_iterator(end()); }
  const_reverse_iterator rend() const { return const_reverse_iterator(begin()); }
  const_reverse_iterator crbegin() const { return rbegin(); }
  const_reverse_iterator crend() const { return rend(); }

  bool empty() const { return body() == nullptr || body()->items.empty(); }
  size_type size() const { return body() == nullptr ? 0 : body()->items.size(); }
  size_type max_size() const { return items().max_size(); }

  void clear() {
    if (Sequence<Items> && empty()) return;
    Body& changed = body_to_change();
    if (changed.is_logging() && !empty()) changed.log_all();
    changed.items.clear();
  }
  void swap(TrackedContainer& other) noexcept { std::swap(handle_, other.handle_); }

  bool operator==(const TrackedContainer& other) const { return items() == other.items(); }
  // A template, so that the elements' type may still be incomplete here.
  template <std::three_way_comparable Compared = Items>
  auto operator<=>(const TrackedContainer& other) const {
    return static_cast<const Compared&>(items()) <=> other.items();
  }

  // For the kernel: whether a rollback could still take these elements back.
  bool weft_is_saved() const { return body() != nullptr && body()->has_markers(); }

 protected:
  using Body = TrackedBody<Items>;

  TrackedContainer() = default;
  template <class... Arguments>
  explicit TrackedContainer(std::in_place_t, Arguments&&... arguments)
      : handle_(new Body(std::in_place, std::forward<Arguments>(arguments)...)) {}
  TrackedContainer(const TrackedContainer& other) {
    if (other.body() != nullptr) copy_from(other);
  }
  TrackedContainer(TrackedContainer&&) noexcept = default;
  TrackedContainer& operator=(const TrackedContainer& other) {
    if (this == &other) return *this;
    if (handle_.owns() && !weft_is_saved() && other.handle_.owns() && !SavingScope::account()) {
      body()->items = other.body()->items;
    } else {
      *this = TrackedContainer(other);
    }
    return *this;
  }
  TrackedContainer& operator=(TrackedContainer&&) noexcept = default;
  ~TrackedContainer() = default;

  const Items& items() const { return (body() != nullptr ? *body() : no_body()).items; }

  // The body in which to insert or erase.
  Body& body_to_change() { return handle_.owns() ? *body() : make_body(); }
  // The body from which to hand out iterators. It makes none for an empty container, so that they
  // match the const_iterators that were handed out before.
  Body& body_to_search() { return body() != nullptr ? body_to_change() : no_body(); }

  iterator wrap(typename Items::iterator at) {
    if constexpr (std::is_same_v<iterator, const_iterator>) {
      return at;
    } else {
      return {body_to_search(), at};
    }
  }

  // Stands in for a missing body, and is never changed.
  static Body& no_body() {
    static Body empty(std::in_place);
    return empty;
  }

 private:
  Body* body() const { return static_cast<Body*>(handle_.get()); }

  void copy_from(const TrackedContainer& other) {
    std::size_t* account = SavingScope::account();
    if (other.handle_.is_marker()) {
      return account != nullptr ? handle_.mark(other.handle_, *account)
                                : handle_.restore(other.handle_);
    }
    if (Sequence<Items> && other.empty()) return;
    if (account != nullptr && Body::can_log) return handle_.mark(other.handle_, *account);
    handle_ = BodyHandle(new Body(std::in_place, other.items()));
  }

  // A marker gets here only if a copy constructor goes on to change the copy that it has made.
  [[gnu::noinline]] Body& make_body() {
    if constexpr (Body::can_log) {
      if (handle_.is_marker()) handle_ = BodyHandle(new Body(std::in_place, items()));
    }
    if (body() == nullptr) handle_ = BodyHandle(new Body(std::in_place));
    return *body();
  }

  BodyHandle handle_;
};

}  // namespace weft::detail
