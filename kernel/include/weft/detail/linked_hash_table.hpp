#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <list>
#include <tuple>
#include <utility>
#include <vector>

#include <weft/detail/bytes.hpp>

namespace weft::detail {

// What a HashMap holds: a list in the order of insertion, and an index into it with linear probing.
// Its members do what those of std::unordered_map do.
//
// Invariant: there are no slots, or a power of two of which at most three quarters are taken.
template <class K, class V, class Hash, class Equal>
class LinkedHashTable {
  using List = std::list<std::pair<const K, V>>;

 public:
  using key_type = K;
  using mapped_type = V;
  using value_type = std::pair<const K, V>;
  using difference_type = std::ptrdiff_t;
  using reference = value_type&;
  using const_reference = const value_type&;
  using iterator = typename List::iterator;
  using const_iterator = typename List::const_iterator;

  LinkedHashTable() = default;
  LinkedHashTable(const Hash& hash, const Equal& equal) : hash_(hash), equal_(equal) {}
  LinkedHashTable(const LinkedHashTable& other) : hash_(other.hash_), equal_(other.equal_) {
    reserve(other.size());
    for (const value_type& element : other) insert_before(end(), element);
  }
  LinkedHashTable(LinkedHashTable&&) noexcept = default;
  LinkedHashTable& operator=(const LinkedHashTable& other) {
    return *this = LinkedHashTable(other);
  }
  LinkedHashTable& operator=(LinkedHashTable&&) noexcept = default;

  iterator begin() { return elements_.begin(); }
  iterator end() { return elements_.end(); }
  const_iterator begin() const { return elements_.begin(); }
  const_iterator end() const { return elements_.end(); }
  bool empty() const { return elements_.empty(); }
  std::size_t size() const { return elements_.size(); }
  std::size_t max_size() const { return elements_.max_size(); }
  Hash hash_function() const { return hash_; }
  Equal key_eq() const { return equal_; }

  iterator find(const K& key) {
    const Slot* slot = slot_of(key, hash_of(key));
    return slot != nullptr ? slot->element : end();
  }
  const_iterator find(const K& key) const { return const_cast<LinkedHashTable&>(*this).find(key); }
  std::size_t count(const K& key) const { return find(key) != end() ? 1 : 0; }
  std::pair<iterator, iterator> equal_range(const K& key) {
    const auto found = find(key);
    return {found, found == end() ? found : std::next(found)};
  }
  std::pair<const_iterator, const_iterator> equal_range(const K& key) const {
    return const_cast<LinkedHashTable&>(*this).equal_range(key);
  }

  template <class... Arguments>
  std::pair<iterator, bool> try_emplace(const K& key, Arguments&&... arguments) {
    const std::uint64_t hash = hash_of(key);
    if (const Slot* slot = slot_of(key, hash)) return {slot->element, false};
    reserve(size() + 1);
    const auto element =
        elements_.emplace(end(), std::piecewise_construct, std::tie(key),
                          std::forward_as_tuple(std::forward<Arguments>(arguments)...));
    add_slot({hash, element});
    return {element, true};
  }
  template <class... Arguments>
  iterator try_emplace(const_iterator /*hint*/, const K& key, Arguments&&... arguments) {
    return try_emplace(key, std::forward<Arguments>(arguments)...).first;
  }
  // The element's key is not in the table.
  void insert_before(const_iterator next, const value_type& element) {
    reserve(size() + 1);
    const auto inserted = elements_.insert(next, element);
    add_slot({hash_of(inserted->first), inserted});
  }

  iterator erase(const_iterator element) {
    std::size_t gap = hash_of(element->first) & mask();
    while (slots_[gap].element != element) gap = (gap + 1) & mask();
    // Later slots move up into the gap, unless that would put them before their first choice.
    for (std::size_t i = (gap + 1) & mask(); slots_[i].hash != 0; i = (i + 1) & mask()) {
      if (((i - slots_[i].hash) & mask()) < ((i - gap) & mask())) continue;
      slots_[gap] = slots_[i];
      gap = i;
    }
    slots_[gap] = {};
    return elements_.erase(element);
  }
  void erase(const K& key) {
    if (const const_iterator found = find(key); found != end()) erase(found);
  }
  void clear() {
    elements_.clear();
    slots_.clear();
  }

  void reserve(std::size_t count) {
    if (4 * count <= 3 * slots_.size()) return;
    const auto old = std::exchange(slots_, std::vector<Slot>(std::bit_ceil(count + count / 3 + 3)));
    for (const Slot& slot : old) {
      if (slot.hash != 0) add_slot(slot);
    }
  }

  bool operator==(const LinkedHashTable& other) const {
    return size() == other.size() && std::all_of(begin(), end(), [&](const value_type& element) {
             const auto found = other.find(element.first);
             return found != other.end() && found->second == element.second;
           });
  }

 private:
  struct Slot {
    std::uint64_t hash = 0;  // 0 if the slot is free
    iterator element{};
  };

  std::size_t mask() const { return slots_.size() - 1; }
  // std::hash leaves integers as they are, which would put their runs into runs of slots.
  std::uint64_t hash_of(const K& key) const { return mix(0, mix(0, hash_(key))) | 1ULL << 63; }

  const Slot* slot_of(const K& key, std::uint64_t hash) const {
    if (slots_.empty()) return nullptr;
    for (std::size_t i = hash & mask(); slots_[i].hash != 0; i = (i + 1) & mask()) {
      if (slots_[i].hash == hash && equal_(slots_[i].element->first, key)) return &slots_[i];
    }
    return nullptr;
  }

  void add_slot(const Slot& slot) {
    std::size_t i = slot.hash & mask();
    while (slots_[i].hash != 0) i = (i + 1) & mask();
    slots_[i] = slot;
  }

  List elements_;
  std::vector<Slot> slots_;
  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Equal equal_;
};

}  // namespace weft::detail
