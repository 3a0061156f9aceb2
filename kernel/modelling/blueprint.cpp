#include "modelling/blueprint.hpp"

#include <algorithm>

#include "modelling/call_model.hpp"

namespace weft::detail {

// Objects' streams are numbered by their ids, which are all below this one.
constexpr std::uint64_t builder_stream = std::uint64_t{1} << 32;

Blueprint::Blueprint(std::uint64_t seed, const ArcShare& share, Time time_resolution)
    : seed_(seed),
      random_(seed, builder_stream),
      grid_(time_resolution > 0 ? TimeGrid::rounding_to(time_resolution) : TimeGrid()),
      arcs_(share) {}

void Blueprint::seal() {
  if (grid_.is_plain() && has_inexact_decimal_) {
    grid_ = TimeGrid::correcting_decimals(decimal_scale_);
  }
  place_ = submodels_.placement();
  const Time open = submodels_.open_lookahead();
  const Time least = std::min(open, arcs_.least_lookahead());
  if (least > 0 && grid_.round(least) == 0) {
    warnings_.push_back(
        fmt::format("the model's lookahead of {} rounds to 0 at a time_resolution of {}", least,
                    grid_.resolution()));
  }
  open_lookahead_ = grid_.sound_lookahead(open);
  arcs_.seal(size_, open, grid_);
}

const Factory& Blueprint::factory_of(ObjectId id) const {
  const auto before = [id](const Group& group) { return group.objects.end().id <= id; };
  return std::partition_point(groups_.begin(), groups_.end(), before)->factory;
}

std::size_t Blueprint::object_bytes() const {
  std::size_t bytes = 0;
  for (const Group& group : groups_) bytes += group.objects.size() * group.factory.size;
  return bytes;
}

std::string Blueprint::call_name_function(ObjectId id) const {
  const auto naming = std::find_if(namings_.rbegin(), namings_.rend(),
                                   [id](const Naming& some) { return some.objects.contains(id); });
  std::string name;
  if (naming != namings_.rend()) call_model("name function", [&] { name = naming->name_of(id); });
  const std::string& path = submodels_.path_of(id);
  return path.empty() || name.empty() ? path + name : path + "." + name;
}

std::string Blueprint::name_of(ObjectId id) const {
  try {
    return call_name_function(id);
  } catch (const RunError& error) {
    throw RunError(fmt::format("object {}: {}", id, error.what()));
  }
}

std::string Blueprint::describe(ObjectId id) const {
  std::string name;
  try {
    name = call_name_function(id);
  } catch (const std::runtime_error& error) {
    name = error.what();
  }
  return name.empty() ? fmt::format("object {}", id) : fmt::format("object {} ({})", id, name);
}

Time Blueprint::lookahead(ObjectId from, ObjectId to) const {
  const Arc* arc = arcs_.find(from, to);
  return arc != nullptr ? arc->lookahead : open_lookahead();
}

}  // namespace weft::detail
