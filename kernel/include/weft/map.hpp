#pragma once

#include <functional>
#include <map>

#include <weft/detail/tracked_keys.hpp>

namespace weft {

namespace detail {
template <class Items>
using TrackedMap = TrackedSorted<Items, TrackedMapping<Items>>;
}  // namespace detail

// A std::map for large states, tracked as a Vector is.
template <class K, class V, class Compare = std::less<K>>
class Map : public detail::TrackedMap<std::map<K, V, Compare>> {
  using Base = detail::TrackedMap<std::map<K, V, Compare>>;

 public:
  using Base::Base;
};

}  // namespace weft
