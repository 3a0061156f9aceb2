#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

#include <weft/types.hpp>

namespace weft::detail {

// Says where to look for an id in an array that is sorted by id. The index has at most about two
// entries for each item, whatever the range of the ids: where the ids are sparse, neighbouring ids
// share an entry.
class IdIndex {
 public:
  struct Range {
    std::uint32_t first = 0;
    std::uint32_t size = 0;
  };

  IdIndex() = default;
  template <class Item>
  IdIndex(const std::vector<Item>& items, ObjectId Item::*id) {
    if (items.empty()) return;
    least_ = items.front().*id;
    while (entry_of(items.back().*id) > 2 * items.size() + 64) ++shift_;
    entries_ = entry_of(items.back().*id) + 1;
    first_.resize(std::size_t{entries_} + 1);
    for (const Item& item : items) ++first_[entry_of(item.*id) + 1];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
  }

  // All the items with this id are in the range. Unless the index is exact, others may be too.
  Range candidates(ObjectId id) const {
    const std::uint32_t entry = entry_of(id);
    if (entry >= entries_) return {};
    return {first_[entry], first_[entry + 1] - first_[entry]};
  }
  bool is_exact() const { return shift_ == 0; }

 private:
  std::uint32_t entry_of(ObjectId id) const { return (id - least_) >> shift_; }

  ObjectId least_ = 0;
  std::uint32_t shift_ = 0;
  std::uint32_t entries_ = 0;
  std::vector<std::uint32_t> first_;  // each entry's first item, then the number of items
};

}  // namespace weft::detail
