#include <weft/builder.hpp>

#include <algorithm>

#include "modelling/blueprint.hpp"
#include "modelling/decimal.hpp"

namespace weft {
namespace {

Time checked_lookahead(Time delay) {
  if (!(delay >= 0)) throw RunError(fmt::format("a lookahead must be at least 0, not {}", delay));
  return delay;
}

std::string from_submodel(const detail::Submodels::Submodel& submodel, std::string message) {
  return submodel.path.empty() ? std::move(message) : submodel.path + ": " + message;
}

}  // namespace

ObjectRange Builder::add_group(std::int64_t count, detail::Factory factory) {
  if (count < 0 || count > detail::Blueprint::max_objects - size()) {
    throw InputError(fmt::format("cannot add {} objects: a model has from 0 to {} in all", count,
                                 detail::Blueprint::max_objects));
  }
  const ObjectRange objects(size(), static_cast<ObjectId>(count));
  blueprint_.groups_.push_back({objects, std::move(factory)});
  if (count != 0) blueprint_.submodels_.add_objects(objects.first());
  blueprint_.size_ += objects.size();
  return objects;
}

void Builder::build_inside(std::string name, Model* model, Parameters& parameters) {
  blueprint_.submodels_.enter(std::move(name), std::unique_ptr<Model>(model));
  model->build(*this, parameters);
  blueprint_.submodels_.leave();
}

ObjectId Builder::size() const { return blueprint_.size_; }

void Builder::lookahead(Time delay) {
  blueprint_.submodels_.current().lookahead = checked_lookahead(delay);
}

void Builder::connect(ObjectId from, ObjectId to, Time lookahead) {
  blueprint_.arcs_.add({from, to, checked_lookahead(lookahead)});
  blueprint_.submodels_.current().has_arcs = true;
}

void Builder::may_stop(Time notice) {
  if (!(notice >= 0 && notice < never)) {
    throw RunError(fmt::format("a stop's notice must be finite and at least 0, not {}", notice));
  }
  blueprint_.stop_notice_ = std::min(blueprint_.stop_notice_, notice);
}

Time Builder::decimal_time(Time time) {
  // A number of more digits is too long to be added exactly, and would spoil that for the others.
  if (const auto decimal = detail::Decimal::of(time); decimal && decimal->digits < 1e13) {
    blueprint_.decimal_scale_ = std::max(blueprint_.decimal_scale_, decimal->scale);
    if (!decimal->is_exact_in_binary()) blueprint_.has_inexact_decimal_ = true;
  }
  return blueprint_.grid_.round(time);
}

void Builder::never_speculate(ObjectRange objects) {
  blueprint_.never_speculated_.push_back(objects);
}

void Builder::monotone(ObjectRange objects) { blueprint_.monotone_.push_back(objects); }

void Builder::name(ObjectId id, std::string name) {
  this->name({id, 1}, [name = std::move(name)](ObjectId) { return name; });
}

void Builder::name(ObjectRange objects, std::function<std::string(ObjectId)> name_of) {
  blueprint_.namings_.push_back({objects, std::move(name_of)});
}

void Builder::place(std::function<std::uint32_t(ObjectId, std::uint32_t)> partition_of) {
  blueprint_.submodels_.current().place = std::move(partition_of);
}

Random& Builder::random() { return blueprint_.random_; }

// It starts from a stream that no object has, and each letter derives a new one from the last. A
// number that is no letter follows a submodel's path, so that two copies of one model differ.
Random Builder::stream(std::string_view name) const {
  Random stream(blueprint_.seed(), std::uint64_t{1} << 40);
  const auto spell = [&](std::string_view text) {
    for (const char letter : text) stream = Random(stream(), static_cast<unsigned char>(letter));
  };
  if (const std::string& path = blueprint_.submodels_.current().path; !path.empty()) {
    spell(path);
    stream = Random(stream(), 256);
  }
  spell(name);
  return stream;
}

void Builder::note(std::string message) {
  blueprint_.notes_.push_back(from_submodel(blueprint_.submodels_.current(), std::move(message)));
}

void Builder::warn(std::string message) {
  blueprint_.warnings_.push_back(
      from_submodel(blueprint_.submodels_.current(), std::move(message)));
}

}  // namespace weft
