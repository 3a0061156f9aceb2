#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <weft/model.hpp>

namespace weft::detail {

// A model and those that Builder::include has built inside it, with what each one declared for its
// own objects. A model that includes none is a tree of one.
class Submodels {
 public:
  using Place = std::function<std::uint32_t(ObjectId, std::uint32_t)>;

  struct Submodel {
    std::unique_ptr<Model> model;  // null for the outermost
    std::size_t outer = 0;         // the index of the one that includes it
    std::string name;
    std::string path;  // the names from the outermost inwards, with dots between them
    std::optional<Time> lookahead;
    bool has_arcs = false;
    bool has_objects = false;
    Place place;
  };

  Submodels() : all_(1) {}

  // The one whose `build` is running.
  Submodel& current() { return all_[current_]; }
  // Makes a new submodel the current one until leave(). Throws RunError for a bad name.
  void enter(std::string name, std::unique_ptr<Model> model);
  void leave() { current_ = current().outer; }
  // The objects from `first` on belong to the current one, until the next call.
  void add_objects(ObjectId first);

  // The least delay that any of them promises where no arc is declared.
  Time open_lookahead() const;
  // Each object is placed by the outermost model around it that has a placement. The function is
  // empty unless that covers all objects.
  Place placement() const;

  // Empty for an object of the outermost model.
  const std::string& path_of(ObjectId id) const { return all_[owner_of(stretches_, id)].path; }
  // The group of `all` that the object reports to.
  Results results_of(ObjectId id, Results all) const;
  // Calls each included model's `summarize` on its group, inner ones first.
  void summarize(Results all) const;

 private:
  // Consecutive objects of one model.
  struct Stretch {
    ObjectId first;
    std::size_t owner;
  };

  static std::size_t owner_of(const std::vector<Stretch>& stretches, ObjectId id);
  Results group_of(std::size_t index, Results all) const;
  Time promise_of(std::size_t index) const;

  std::vector<Submodel> all_;  // each comes after the one that includes it
  std::set<std::string> paths_;
  std::size_t current_ = 0;
  std::vector<Stretch> stretches_{{0, 0}};
};

}  // namespace weft::detail
