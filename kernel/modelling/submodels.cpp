#include "modelling/submodels.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "modelling/call_model.hpp"

namespace weft::detail {

void Submodels::enter(std::string name, std::unique_ptr<Model> model) {
  if (name.empty()) throw RunError("an included model needs a name, for its results");
  std::string path = current_ == 0 ? name : current().path + "." + name;
  if (!paths_.insert(path).second) {
    throw RunError(
        fmt::format("two models are included as \"{}\"; give each a name of its own", path));
  }
  Submodel& added = all_.emplace_back();
  added.model = std::move(model);
  added.outer = std::exchange(current_, all_.size() - 1);
  added.name = std::move(name);
  added.path = std::move(path);
}

void Submodels::add_objects(ObjectId first) {
  current().has_objects = true;
  if (stretches_.back().owner != current_) stretches_.push_back({first, current_});
}

std::size_t Submodels::owner_of(const std::vector<Stretch>& stretches, ObjectId id) {
  return std::prev(std::ranges::upper_bound(stretches, id, {}, &Stretch::first))->owner;
}

// A model that declares nothing is bound by the nearest lookahead around it.
Time Submodels::promise_of(std::size_t index) const {
  if (!all_[index].lookahead && all_[index].has_arcs) return never;
  while (index != 0 && !all_[index].lookahead) index = all_[index].outer;
  return all_[index].lookahead.value_or(0);
}

Time Submodels::open_lookahead() const {
  std::optional<Time> least;
  for (std::size_t i = 0; i < all_.size(); ++i) {
    if (!all_[i].has_objects && !all_[i].lookahead) continue;
    least = std::min(least.value_or(never), promise_of(i));
  }
  return least.value_or(promise_of(0));
}

Submodels::Place Submodels::placement() const {
  if (all_[0].place || all_.size() == 1) return all_[0].place;
  std::vector<Place> places(all_.size());
  for (std::size_t i = 0; i < all_.size(); ++i) {
    const Place& outer = places[all_[i].outer];
    places[i] = outer ? outer : all_[i].place;
    if (all_[i].has_objects && !places[i]) return {};
  }
  return [places = std::move(places), stretches = stretches_](ObjectId id, std::uint32_t count) {
    return places[owner_of(stretches, id)](id, count);
  };
}

Results Submodels::group_of(std::size_t index, Results all) const {
  return index == 0 ? all : group_of(all_[index].outer, all).group(all_[index].name);
}

Results Submodels::results_of(ObjectId id, Results all) const {
  return group_of(owner_of(stretches_, id), all);
}

void Submodels::summarize(Results all) const {
  for (std::size_t i = all_.size() - 1; i != 0; --i) {
    Results group = group_of(i, all);
    call_model("summarize of " + all_[i].path, [&] { all_[i].model->summarize(group); });
  }
}

}  // namespace weft::detail
