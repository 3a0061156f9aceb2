#include "core/blueprint.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace weft::detail {

// Objects' streams are numbered by their ids, which are all below this one.
constexpr std::uint64_t builder_stream = std::uint64_t{1} << 32;

Blueprint::Blueprint(std::uint64_t seed) : seed_(seed), random_(seed, builder_stream) {}

void Blueprint::seal() {
  for (const Arc& arc : arcs_) {
    if (std::max(arc.from, arc.to) >= size_) {
      throw RunError(fmt::format("connect({}, {}) names an unknown object: the model has {}",
                                 arc.from, arc.to, size_));
    }
  }
  std::erase_if(arcs_, [](const Arc& arc) { return arc.from == arc.to; });
  std::sort(arcs_.begin(), arcs_.end(), [](const Arc& a, const Arc& b) {
    return std::tie(a.from, a.to, a.lookahead) < std::tie(b.from, b.to, b.lookahead);
  });
  const auto same_ends = [](const Arc& a, const Arc& b) {
    return a.from == b.from && a.to == b.to;
  };
  arcs_.erase(std::unique(arcs_.begin(), arcs_.end(), same_ends), arcs_.end());

  least_lookahead_ = open_lookahead();
  if (arcs_.empty()) return;
  if (arcs_.size() >= no_arc) throw InputError("a model may declare up to 2^32 - 2 arcs");
  receivers_.reserve(arcs_.size());
  first_arc_.assign(std::size_t{size_} + 1, 0);
  for (const Arc& arc : arcs_) {
    ++first_arc_[arc.from + 1];
    receivers_.push_back(arc.to);
    greatest_arc_lookahead_ = std::max(greatest_arc_lookahead_, arc.lookahead);
    least_lookahead_ = std::min(least_lookahead_, arc.lookahead);
  }
  std::partial_sum(first_arc_.begin(), first_arc_.end(), first_arc_.begin());
}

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

std::span<const Blueprint::Arc> Blueprint::arcs_from(ObjectId from) const {
  if (arcs_.empty()) return {};
  return {arcs_.data() + first_arc_[from], arcs_.data() + first_arc_[from + 1]};
}

Time Blueprint::lookahead(ObjectId from, ObjectId to) const {
  const std::uint32_t arc = arcs_.empty() ? no_arc : find_arc(from, to);
  return arc == no_arc ? open_lookahead() : arcs_[arc].lookahead;
}

}  // namespace weft::detail
