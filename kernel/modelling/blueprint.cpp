#include "modelling/blueprint.hpp"

#include <algorithm>

namespace weft::detail {

// Objects' streams are numbered by their ids, which are all below this one.
constexpr std::uint64_t builder_stream = std::uint64_t{1} << 32;

Blueprint::Blueprint(std::uint64_t seed, const ArcShare& share)
    : seed_(seed), random_(seed, builder_stream), arcs_(share) {}

void Blueprint::seal() { arcs_.seal(size_, open_lookahead()); }

const Factory& Blueprint::factory_of(ObjectId id) const {
  const auto before = [id](const Group& group) { return group.objects.end().id <= id; };
  return std::partition_point(groups_.begin(), groups_.end(), before)->factory;
}

std::string Blueprint::name_of(ObjectId id) const {
  const auto naming = std::find_if(namings_.rbegin(), namings_.rend(),
                                   [id](const Naming& some) { return some.objects.contains(id); });
  return naming == namings_.rend() ? "" : naming->name_of(id);
}

std::string Blueprint::describe(ObjectId id) const {
  const std::string name = name_of(id);
  return name.empty() ? fmt::format("object {}", id) : fmt::format("object {} ({})", id, name);
}

Time Blueprint::lookahead(ObjectId from, ObjectId to) const {
  const Arc* arc = arcs_.find(from, to);
  return arc != nullptr ? arc->lookahead : open_lookahead();
}

}  // namespace weft::detail
