#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <weft/builder.hpp>

namespace weft::detail {

// What Model::build declared: how to make each object, and what the model promises about sends.
// It is filled through a Builder, then sealed, and from then on any thread may read it.
class Blueprint {
 public:
  static constexpr ObjectId max_objects = 1'000'000'000;

  struct Arc {
    ObjectId from;
    ObjectId to;
    Time lookahead;
  };

  explicit Blueprint(std::uint64_t seed);

  // Checks and indexes the arcs. Throws RunError if one names an unknown object.
  void seal();

  std::uint64_t seed() const { return seed_; }
  ObjectId size() const { return size_; }
  const Factory& factory_of(ObjectId id) const;

  // The object's own name, or empty.
  std::string name_of(ObjectId id) const;
  // "object 3", or "object 3 (cpu)".
  std::string describe(ObjectId id) const;

  // Sorted by sender, then receiver, and without arcs from an object to itself.
  std::span<const Arc> arcs() const { return arcs_; }
  std::span<const Arc> arcs_from(ObjectId from) const;
  // The least delay where no arc is declared: 0 if nothing was promised, `never` if only arcs may
  // be used.
  Time open_lookahead() const { return lookahead_.value_or(connected_ ? never : 0); }
  // The least delay from one object to a different one; `never` if it may not send there.
  Time lookahead(ObjectId from, ObjectId to) const;
  // A quick test for each send: true only if `delay` keeps the promise of a declared arc.
  bool surely_allows(ObjectId from, ObjectId to, Time delay) const {
    return delay >= greatest_arc_lookahead_ && !arcs_.empty() && find_arc(from, to) != no_arc;
  }
  // The least delay between any two different objects.
  Time least_lookahead() const { return least_lookahead_; }

  // Empty unless the model has a placement of its own.
  const std::function<std::uint32_t(ObjectId, std::uint32_t)>& placement() const { return place_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  friend Builder;

  struct Group {
    ObjectRange objects;
    Factory factory;
  };
  struct Naming {
    ObjectRange objects;
    std::function<std::string(ObjectId)> name_of;
  };

  static constexpr std::uint32_t no_arc = UINT32_MAX;

  // There are arcs. A binary search with no branch on the ids, which would be mispredicted.
  std::uint32_t find_arc(ObjectId from, ObjectId to) const {
    std::uint32_t arc = first_arc_[from];
    std::uint32_t left = first_arc_[from + 1] - arc;
    if (left == 0) return no_arc;
    for (; left > 1; left -= left / 2) arc += receivers_[arc + left / 2] <= to ? left / 2 : 0;
    return receivers_[arc] == to ? arc : no_arc;
  }

  std::uint64_t seed_;
  Random random_;
  ObjectId size_ = 0;
  std::vector<Group> groups_;
  std::vector<Naming> namings_;
  std::optional<Time> lookahead_;
  Time least_lookahead_ = 0;
  bool connected_ = false;
  std::vector<Arc> arcs_;
  std::vector<std::uint32_t> first_arc_;  // by sender; empty without arcs
  std::vector<ObjectId>
      receivers_;  // of the arcs: all that a send needs, in a quarter of the cache
  Time greatest_arc_lookahead_ = 0;
  std::function<std::uint32_t(ObjectId, std::uint32_t)> place_;
  std::vector<std::string> warnings_;
};

}  // namespace weft::detail
