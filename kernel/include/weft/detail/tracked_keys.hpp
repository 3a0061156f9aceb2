#pragma once

#include <initializer_list>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <weft/detail/tracked_container.hpp>

namespace weft::detail {

// What `extract` returns. Unlike a standard node it holds the element by value, which has moved.
template <class Loose>
class ExtractedElement {
 public:
  ExtractedElement() = default;
  explicit ExtractedElement(Loose element) : element_(std::move(element)) {}
  // NOLINTNEXTLINE(performance-noexcept-move-constructor): it throws if the element does
  ExtractedElement(ExtractedElement&& other) noexcept(std::is_nothrow_move_constructible_v<Loose>)
      : element_(std::exchange(other.element_, std::nullopt)) {}
  ExtractedElement& operator=(ExtractedElement&& other) noexcept(
      std::is_nothrow_move_assignable_v<Loose>) {
    element_ = std::exchange(other.element_, std::nullopt);
    return *this;
  }

  bool empty() const { return !element_; }
  explicit operator bool() const { return !empty(); }
  Loose& value() const { return *element_; }
  auto& key() const { return element_->first; }
  auto& mapped() const { return element_->second; }

 private:
  mutable std::optional<Loose> element_;
};

// What Map, Set and HashMap share. `Loose` is an element whose key is not const.
//
// It has a body from the start, so that end() stays valid through insertions. Keys are copied in
// and never moved: a rollback could take back a tracked container that had moved into a key.
template <class Items, class Loose, class Iterator>
class TrackedKeys : public TrackedContainer<Items, Iterator> {
  using Base = TrackedContainer<Items, Iterator>;

 public:
  using key_type = typename Items::key_type;
  using node_type = ExtractedElement<Loose>;
  using typename Base::const_iterator;
  using typename Base::iterator;
  using typename Base::value_type;
  struct insert_return_type {  // NOLINT(readability-identifier-naming)
    iterator position;
    bool inserted;
    node_type node;
  };

  TrackedKeys() : Base(std::in_place) {}
  template <std::input_iterator Input>
  TrackedKeys(Input first, Input last) : TrackedKeys() {
    insert(first, last);
  }
  TrackedKeys(std::initializer_list<value_type> values) : TrackedKeys() { insert(values); }
  template <std::same_as<Items> Standard>
  TrackedKeys(Standard standard) : Base(std::in_place, std::move(standard)) {}

  template <class Key = key_type>
  iterator find(const Key& key) {
    return this->wrap(this->body_to_search().items.find(key));
  }
  template <class Key = key_type>
  const_iterator find(const Key& key) const {
    return this->items().find(key);
  }
  template <class Key = key_type>
  bool contains(const Key& key) const {
    return find(key) != this->end();
  }
  template <class Key = key_type>
  std::size_t count(const Key& key) const {
    return this->items().count(key);
  }
  template <class Key = key_type>
  std::pair<iterator, iterator> equal_range(const Key& key) {
    const auto [first, last] = this->body_to_search().items.equal_range(key);
    return {this->wrap(first), this->wrap(last)};
  }
  template <class Key = key_type>
  std::pair<const_iterator, const_iterator> equal_range(const Key& key) const {
    return this->items().equal_range(key);
  }

  template <class... Arguments>
  std::pair<iterator, bool> emplace(Arguments&&... arguments) {
    Loose element(std::forward<Arguments>(arguments)...);
    return place_element(std::nullopt, element);
  }
  template <class... Arguments>
  iterator emplace_hint(const_iterator hint, Arguments&&... arguments) {
    Loose element(std::forward<Arguments>(arguments)...);
    return place_element(hint, element).first;
  }
  // clang-format off
  template <class Element = value_type> requires std::is_constructible_v<Loose, Element>
  std::pair<iterator, bool> insert(Element&& element) {
    return emplace(std::forward<Element>(element));
  }
  template <class Element = value_type> requires std::is_constructible_v<Loose, Element>
  iterator insert(const_iterator hint, Element&& element) {
    return emplace_hint(hint, std::forward<Element>(element));
  }
  // clang-format on
  template <std::input_iterator Input>
  void insert(Input first, Input last) {
    for (; first != last; ++first) emplace_hint(this->cend(), *first);
  }
  void insert(std::initializer_list<value_type> values) { insert(values.begin(), values.end()); }
  template <std::same_as<node_type> Node>
  insert_return_type insert(Node node) {
    if (node.empty()) return {this->end(), false, {}};
    const auto [position, inserted] = place_element(std::nullopt, node.value());
    return {position, inserted, inserted ? node_type() : std::move(node)};
  }

  iterator erase(const_iterator element) {
    return this->wrap(items_to_erase_from(element).erase(element));
  }
  iterator erase(const_iterator first, const_iterator last) {
    while (first != last) first = erase(first);
    return first == this->cend() ? this->end() : find(key_of(*first));
  }
  std::size_t erase(const key_type& key) {
    const const_iterator element = find(key);
    if (element == this->cend()) return 0;
    erase(element);
    return 1;
  }

  node_type extract(const_iterator element) {
    // If taking the element throws it stays, so it is logged as changed before it is erased.
    Body& body = this->body_to_change();
    if constexpr (Mapping<Items>) body.touch(element);
    node_type node(Loose(std::move(const_cast<MovableElement&>(*element))));
    erase(element);
    return node;
  }
  node_type extract(const key_type& key) {
    const const_iterator element = find(key);
    return element == this->cend() ? node_type() : extract(element);
  }
  void merge(TrackedKeys& source) {
    for (auto next = source.cbegin(); next != source.cend();) {
      const auto element = next++;
      if (!contains(key_of(*element))) insert(source.extract(element));
    }
  }
  void merge(TrackedKeys&& source) { merge(source); }

  template <class Predicate>
  friend std::size_t erase_if(TrackedKeys& keys, Predicate matches) {
    const std::size_t size = keys.size();
    for (auto next = keys.cbegin(); next != keys.cend();) {
      const auto element = next++;
      if (matches(*element)) keys.erase(element);
    }
    return size - keys.size();
  }

 protected:
  using typename Base::Body;

  // Inserts `key` unless it is there, with a mapped value made from `arguments`.
  template <class... Arguments>
  std::pair<iterator, bool> place(std::optional<const_iterator> hint, const key_type& key,
                                  Arguments&&... arguments) {
    if (this->empty()) hint.reset();  // it may be the end() of a container that had no body
    Body& body = this->body_to_change();
    Items& items = body.items;
    if (body.is_logging()) {
      if (const auto found = items.find(key); found != items.end())
        return {this->wrap(found), false};
      body.template log<key_type>(
          [](auto& now, std::size_t, const auto& saved) { now.erase(saved); }, 0, key);
    }
    const std::size_t size = items.size();
    typename Items::iterator at;
    if constexpr (!Mapping<Items>) {
      at = hint ? items.insert(*hint, key) : items.insert(key).first;
    } else if (hint) {
      at = items.try_emplace(*hint, key, std::forward<Arguments>(arguments)...);
    } else {
      at = items.try_emplace(key, std::forward<Arguments>(arguments)...).first;
    }
    return {this->wrap(at), items.size() != size};
  }

 private:
  // Moving from a map's element moves its mapped value and copies its key.
  using MovableElement = std::conditional_t<Mapping<Items>, value_type, const value_type>;

  static const key_type& key_of(const value_type& element) {
    if constexpr (Mapping<Items>) {
      return element.first;
    } else {
      return element;
    }
  }

  std::pair<iterator, bool> place_element(std::optional<const_iterator> hint, Loose& element) {
    if constexpr (Mapping<Items>) {
      return place(hint, element.first, std::move(element.second));
    } else {
      return place(hint, element);
    }
  }

  Items& items_to_erase_from(const_iterator element) {
    Body& body = this->body_to_change();
    if (!body.is_logging()) return body.items;
    if constexpr (Keyed<Items>) {
      body.template log<value_type>(
          [](auto& now, std::size_t, const auto& saved) { now.insert(saved); }, 0, *element);
    } else {
      // The key of the next element tells where it was in the order of insertion.
      const auto next = std::next(element);
      body.template log<std::pair<value_type, std::optional<key_type>>>(
          [](auto& now, std::size_t, const auto& saved) {
            now.insert_before(saved.second ? now.find(*saved.second) : now.end(), saved.first);
          },
          0, *element, next != this->cend() ? std::optional(next->first) : std::nullopt);
    }
    return body.items;
  }
};

// What Map and HashMap add.
template <class Items, class K = typename Items::key_type, class V = typename Items::mapped_type>
class TrackedMapping : public TrackedKeys<Items, std::pair<K, V>, TrackedIterator<Items>> {
  using Base = TrackedKeys<Items, std::pair<K, V>, TrackedIterator<Items>>;

 public:
  using mapped_type = V;
  using Base::Base;
  using typename Base::const_iterator;
  using typename Base::iterator;

  V& operator[](const K& key) { return try_emplace(key).first->second; }
  V& at(const K& key) { return present(this->find(key), this->end())->second; }
  const V& at(const K& key) const { return present(this->find(key), this->end())->second; }

  template <class... Arguments>
  std::pair<iterator, bool> try_emplace(const K& key, Arguments&&... arguments) {
    return this->place(std::nullopt, key, std::forward<Arguments>(arguments)...);
  }
  template <class... Arguments>
  iterator try_emplace(const_iterator hint, const K& key, Arguments&&... arguments) {
    return this->place(hint, key, std::forward<Arguments>(arguments)...).first;
  }
  template <class Mapped = V>
  std::pair<iterator, bool> insert_or_assign(const K& key, Mapped&& value) {
    const auto placed = try_emplace(key, std::forward<Mapped>(value));
    // NOLINTNEXTLINE(bugprone-use-after-move): try_emplace moves only if it inserts
    if (!placed.second) placed.first->second = std::forward<Mapped>(value);
    return placed;
  }
  template <class Mapped = V>
  iterator insert_or_assign(const_iterator /*hint*/, const K& key, Mapped&& value) {
    return insert_or_assign(key, std::forward<Mapped>(value)).first;
  }

 private:
  template <class Found>
  static Found present(Found found, Found end) {
    if (found == end) throw std::out_of_range("map::at");  // as std::map words it
    return found;
  }
};

// What Map and Set add to `Base`, which holds an `Items`.
template <class Items, class Base>
class TrackedSorted : public Base {
 public:
  using key_compare = typename Items::key_compare;
  using value_compare = typename Items::value_compare;
  using Base::Base;
  using typename Base::const_iterator;
  using typename Base::iterator;
  using typename Base::key_type;

  TrackedSorted() = default;
  explicit TrackedSorted(const key_compare& compare) : Base(Items(compare)) {}

  key_compare key_comp() const { return this->items().key_comp(); }
  value_compare value_comp() const { return this->items().value_comp(); }

  template <class Key = key_type>
  iterator lower_bound(const Key& key) {
    return this->wrap(this->body_to_search().items.lower_bound(key));
  }
  template <class Key = key_type>
  iterator upper_bound(const Key& key) {
    return this->wrap(this->body_to_search().items.upper_bound(key));
  }
  template <class Key = key_type>
  const_iterator lower_bound(const Key& key) const {
    return this->items().lower_bound(key);
  }
  template <class Key = key_type>
  const_iterator upper_bound(const Key& key) const {
    return this->items().upper_bound(key);
  }
};

}  // namespace weft::detail
