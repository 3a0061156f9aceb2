#pragma once

#include <functional>
#include <set>

#include <weft/detail/tracked_keys.hpp>

namespace weft {

namespace detail {
template <class Items>
using TrackedSet =
    TrackedSorted<Items,
                  TrackedKeys<Items, typename Items::key_type, typename Items::const_iterator>>;
}  // namespace detail

// A std::set for large states: saving and restoring it costs what the events inserted and erased.
template <class K, class Compare = std::less<K>>
class Set : public detail::TrackedSet<std::set<K, Compare>> {
  using Base = detail::TrackedSet<std::set<K, Compare>>;

 public:
  using Base::Base;
};

}  // namespace weft
