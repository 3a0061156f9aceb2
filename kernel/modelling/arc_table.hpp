#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/id_index.hpp"
#include "modelling/time_grid.hpp"

namespace weft::detail {

struct Arc {
  ObjectId from;
  ObjectId to;
  Time lookahead;
};

// Which arcs one of several processes keeps. Each is told of all arcs before anyone knows where the
// objects will live, so they split them by a hash, and pass them on later.
struct ArcShare {
  std::uint32_t process = 0;
  std::uint32_t processes = 1;
  // Up to this many arcs, every process keeps them all. That is enough for any graph that the
  // `auto` partitioner gives to METIS.
  std::size_t whole_up_to = 500'000;
};

// The arcs that a model declares, or one process's share of them. The processes' shares are
// disjoint, and together they are the whole. Once it is sealed, any thread may read it.
class ArcTable {
 public:
  explicit ArcTable(const ArcShare& share) : share_(share) {}

  void add(const Arc& arc);
  // Indexes the arcs. Throws RunError if one names an object from `objects` on. `open_lookahead`
  // holds where there is no arc, and so counts in the fingerprint and the least lookahead.
  // From here on, every lookahead is the one that is sound on `grid`.
  void seal(ObjectId objects, Time open_lookahead, const TimeGrid& grid);

  // These hold for the whole model.
  bool is_whole() const { return share_.processes == 1 || declared_ <= share_.whole_up_to; }
  std::uint64_t declared() const { return declared_; }  // with repeats and loops
  std::uint64_t fingerprint() const { return fingerprint_; }
  Time least_lookahead() const { return least_lookahead_; }

  // Sorted by sender, then receiver, and without arcs from an object to itself.
  std::span<const Arc> all() const { return arcs_; }
  std::span<const Arc> from(ObjectId sender) const;
  // Null if there is none.
  const Arc* find(ObjectId from, ObjectId to) const;

  // A quick test for each send: true only if `delay` keeps the promise of an arc.
  bool surely_allows(ObjectId from, ObjectId to, Time delay) const {
    return delay >= greatest_lookahead_ && index_.is_exact() &&
           search(index_.candidates(from), to) != nullptr;
  }

  // For trading shares. The table is empty between the two calls.
  std::vector<Arc> give_up();
  void take_on(std::vector<Arc> arcs);

 private:
  // A binary search with no branch on the ids, which would be mispredicted.
  const ObjectId* search(IdIndex::Range range, ObjectId to) const {
    if (range.size == 0) return nullptr;
    const ObjectId* found = receivers_.data() + range.first;
    for (std::uint32_t left = range.size; left > 1; left -= left / 2) {
      found += found[left / 2] <= to ? left / 2 : 0;
    }
    return *found == to ? found : nullptr;
  }

  ArcShare share_;
  std::uint64_t declared_ = 0;
  std::uint64_t fingerprint_ = 0;  // the same for the same arcs in any order
  Arc highest_{};                  // the first that names the highest id
  Time least_lookahead_ = never;

  std::vector<Arc> arcs_;
  IdIndex index_;                    // by sender
  std::vector<ObjectId> receivers_;  // all that a send needs, in a quarter of the cache
  Time greatest_lookahead_ = never;
};

}  // namespace weft::detail
