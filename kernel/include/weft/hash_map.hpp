#pragma once

#include <cstddef>
#include <functional>

#include <weft/detail/linked_hash_table.hpp>
#include <weft/detail/tracked_keys.hpp>

namespace weft {

// A std::unordered_map that can be a field, tracked as a Vector is. It iterates in the order of
// insertion, so neither the hash function nor the machine can change a model's answer.
template <class K, class V, class Hash = std::hash<K>, class Equal = std::equal_to<K>>
class HashMap : public detail::TrackedMapping<detail::LinkedHashTable<K, V, Hash, Equal>> {
  using Table = detail::LinkedHashTable<K, V, Hash, Equal>;
  using Base = detail::TrackedMapping<Table>;

 public:
  using hasher = Hash;
  using key_equal = Equal;
  using Base::Base;

  HashMap() = default;
  explicit HashMap(std::size_t count, const Hash& hash = Hash(), const Equal& equal = Equal())
      : Base(Table(hash, equal)) {
    reserve(count);
  }

  void reserve(std::size_t count) { this->body_to_change().items.reserve(count); }
  Hash hash_function() const { return this->items().hash_function(); }
  Equal key_eq() const { return this->items().key_eq(); }
};

}  // namespace weft
