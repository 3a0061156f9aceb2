#pragma once

#include <functional>
#include <optional>
#include <type_traits>
#include <utility>

#include "transport/ranks/process_group.hpp"

namespace weft::detail {

// An all-to-all exchange of any number of plain items, for use while no partition is stepping. The
// items travel in meetings (see ProcessGroup), at most note_quota() bytes from a rank in each.
// Every rank must make an Exchange, and call pass() until it returns false.
template <class Item>
class Exchange {
 public:
  static_assert(std::is_trivially_copyable_v<Item>);

  // `take` is called with each item for this rank, from inside send() or pass(), and must not send.
  Exchange(ProcessGroup& group, std::function<void(const Item&)> take)
      : group_(group), take_(std::move(take)) {}

  void send(Rank to, const Item& item) {
    if (to == group_.rank()) return take_(item);
    parcels_.put(to);
    parcels_.put(item);
    if (parcels_.bytes().size() >= group_.note_quota()) pass();
  }

  // Holds one meeting, and returns whether any rank had anything to send.
  bool pass() {
    const auto arrived = group_.forward(parcels_.bytes(), sizeof(Item));
    parcels_.clear();
    if (!arrived) return false;
    for (Reader reader(*arrived); reader.remaining() != 0;) take_(reader.get<Item>());
    return true;
  }

  void finish() {
    while (pass()) continue;
  }

 private:
  ProcessGroup& group_;
  std::function<void(const Item&)> take_;
  Writer parcels_;
};

}  // namespace weft::detail
