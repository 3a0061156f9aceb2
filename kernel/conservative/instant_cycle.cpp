#include "conservative/instant_cycle.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

#include "transport/ranks/exchange.hpp"

namespace weft::detail {
namespace {

using Exempt = std::function<bool(ObjectId)>;

constexpr ObjectId no_object = UINT32_MAX;

// The graph of the sends with no delay, among the objects that are still suspected of being on a
// cycle. An object that no suspect sends to is cleared (Kahn, 1962). If any suspects are left,
// another suspect sends to each, so walking backwards must close a cycle.
class InstantGraph {
 public:
  InstantGraph(const Blueprint& blueprint, const Territory& territory)
      : blueprint_(blueprint),
        territory_(territory),
        group_(territory.group()),
        is_suspect_(territory.objects(), !is_open()) {}

  std::optional<Cycle> find_cycle(const Exempt& exempt) {
    if (is_open()) choose_suspects(exempt);
    count_senders();
    clear_if([this](std::uint32_t index) { return senders_[index] == 0; });
    clear_if([&](std::uint32_t index) { return exempt(territory_.object_at(index)); });

    ObjectId lowest = no_object;
    for_each_suspect([&](ObjectId id) { lowest = std::min(lowest, id); });
    lowest = group_.least(lowest);
    if (lowest == no_object) return std::nullopt;
    return walk_back_from(lowest);
  }

 private:
  // Whether any object may send to any other with no delay, except where an arc declares a delay.
  bool is_open() const { return blueprint_.open_lookahead() == 0; }

  // In an open model two objects form a cycle unless an arc between them declares a delay. So it is
  // enough to choose suspects until their pairs outnumber the arcs.
  void choose_suspects(const Exempt& exempt) {
    const auto arcs = static_cast<double>(blueprint_.arcs().declared());
    const auto enough = static_cast<std::size_t>(std::ceil(std::sqrt(2 * arcs))) + 2;
    for (ObjectId id = 0; id < blueprint_.size() && chosen_.size() < enough; ++id) {
      if (territory_.holds(id) && !exempt(id)) chosen_.push_back(id);
    }
    chosen_ = group_.combine(chosen_, [enough](auto& lowest, const auto& next) {
      const auto added = lowest.insert(lowest.end(), next.begin(), next.end());
      std::inplace_merge(lowest.begin(), added, lowest.end());
      lowest.resize(std::min(lowest.size(), enough));
    });
    for (const ObjectId id : chosen_) {
      if (territory_.holds(id)) is_suspect_[territory_.index_of(id)] = true;
    }
  }

  template <class Visit>
  void for_each_suspect(Visit visit) const {
    for (std::uint32_t index = 0; index < is_suspect_.size(); ++index) {
      if (is_suspect_[index]) visit(territory_.object_at(index));
    }
  }

  // Sends each arc with no delay out of `from` to the rank that holds its receiver.
  void tell_receivers(ObjectId from, Exchange<Arc>& exchange) const {
    const auto tell = [&](const Arc& arc) {
      if (arc.to == from || arc.lookahead != 0) return;
      exchange.send(territory_.rank_of_object(arc.to), arc);
    };
    if (is_open()) {
      for (const ObjectId to : chosen_) tell({from, to, blueprint_.lookahead(from, to)});
    } else {
      for (const Arc& arc : blueprint_.arcs().from(from)) tell(arc);
    }
  }

  void for_each_arc_in(std::function<void(const Arc&)> take) const {
    Exchange<Arc> exchange(group_, std::move(take));
    for_each_suspect([&](ObjectId id) { tell_receivers(id, exchange); });
    exchange.finish();
  }

  void count_senders() {
    senders_.resize(is_suspect_.size());
    for_each_arc_in([this](const Arc& arc) { ++senders_[territory_.index_of(arc.to)]; });
  }

  // Clears the suspects for which `holds` is true, and then all that no suspect sends to any more.
  template <class Condition>
  void clear_if(Condition holds) {
    std::vector<std::uint32_t> untold;
    const auto clear = [&](std::uint32_t index) {
      is_suspect_[index] = false;
      untold.push_back(index);
    };
    for (std::uint32_t index = 0; index < is_suspect_.size(); ++index) {
      if (is_suspect_[index] && holds(index)) clear(index);
    }
    Exchange<Arc> exchange(group_, [&](const Arc& arc) {
      const std::uint32_t index = territory_.index_of(arc.to);
      if (--senders_[index] == 0 && is_suspect_[index]) clear(index);
    });
    do {
      while (!untold.empty()) {
        const ObjectId id = territory_.object_at(untold.back());
        untold.pop_back();
        tell_receivers(id, exchange);
      }
    } while (exchange.pass());
  }

  // A walk backwards along the arcs. The rank that holds the object `at` continues the walk until
  // it reaches another rank's object.
  struct Walk {
    ObjectId at = 0;
    std::uint32_t steps = 0;
    std::uint32_t cycle_length = 0;  // 0 until the walk comes back to an object

    static void furthest(Walk& walk, const Walk& other) {
      if (other.steps > walk.steps || other.cycle_length != 0) walk = other;
    }
    void fields(auto& visit) {
      visit("at", at);
      visit("steps", steps);
      visit("cycle_length", cycle_length);
    }
  };
  // For each of this rank's objects on the walk, the number of steps that led to it.
  using Trail = std::unordered_map<ObjectId, std::uint32_t>;

  Cycle walk_back_from(ObjectId start) const {
    std::vector<ObjectId> before(is_suspect_.size(), no_object);
    for_each_arc_in([&](const Arc& arc) {
      ObjectId& lowest = before[territory_.index_of(arc.to)];
      lowest = std::min(lowest, arc.from);
    });

    Trail trail;
    Walk walk{start};
    while (walk.cycle_length == 0) {
      while (walk.cycle_length == 0 && territory_.holds(walk.at)) {
        walk.cycle_length = walk.steps - trail.try_emplace(walk.at, walk.steps).first->second;
        if (walk.cycle_length == 0) walk = {before[territory_.index_of(walk.at)], walk.steps + 1};
      }
      walk = group_.combine(walk, Walk::furthest);
    }
    const std::uint32_t length = walk.cycle_length;
    std::erase_if(trail, [&](const auto& stop) { return stop.second < walk.steps - length; });
    return {first_objects(trail, length), length};
  }

  std::vector<ObjectId> first_objects(const Trail& cycle, std::uint32_t length) const {
    using Stop = std::pair<ObjectId, std::uint32_t>;
    Stop lowest{no_object, 0};
    for (const Stop stop : cycle) lowest = std::min(lowest, stop);
    lowest = group_.least(lowest);

    std::map<std::uint32_t, ObjectId> by_place;
    for (const auto& [id, steps] : cycle) {
      const std::uint32_t place = (lowest.second + length - steps) % length;
      if (place < Cycle::most_named) by_place[place] = id;
    }
    by_place = group_.combine(by_place, [](auto& all, auto next) { all.merge(next); });
    std::vector<ObjectId> objects;
    objects.reserve(by_place.size());
    for (const auto& [place, id] : by_place) objects.push_back(id);
    return objects;
  }

  const Blueprint& blueprint_;
  const Territory& territory_;
  ProcessGroup& group_;
  std::vector<ObjectId> chosen_;  // the suspects of all ranks, if the model is open
  // The next two are by an object's index in the territory.
  std::vector<bool> is_suspect_;
  std::vector<std::uint32_t> senders_;  // the number of suspects that send to the object
};

}  // namespace

std::optional<Cycle> find_instant_cycle(const Blueprint& blueprint, const Territory& territory,
                                        const Exempt& exempt) {
  return InstantGraph(blueprint, territory).find_cycle(exempt);
}

}  // namespace weft::detail
