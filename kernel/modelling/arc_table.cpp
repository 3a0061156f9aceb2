#include "modelling/arc_table.hpp"

#include <algorithm>
#include <bit>
#include <tuple>
#include <utility>

#include <fmt/format.h>
#include <weft/detail/bytes.hpp>

namespace weft::detail {
namespace {

ObjectId higher_end(const Arc& arc) { return std::max(arc.from, arc.to); }
std::uint64_t hash_ends(const Arc& arc) {
  return mix(mix(std::uint64_t{arc.from} << 32 | arc.to, 0), 0);
}

}  // namespace

void ArcTable::add(const Arc& arc) {
  const auto is_others = [this](const Arc& some) {
    return hash_ends(some) % share_.processes != share_.process;
  };
  const bool was_whole = is_whole();
  ++declared_;
  if (was_whole && !is_whole()) std::erase_if(arcs_, is_others);

  fingerprint_ += mix(hash_ends(arc), std::bit_cast<std::uint64_t>(arc.lookahead));
  if (higher_end(arc) > higher_end(highest_)) highest_ = arc;
  if (arc.from == arc.to) return;
  least_lookahead_ = std::min(least_lookahead_, arc.lookahead);
  if (is_whole() || !is_others(arc)) arcs_.push_back(arc);
}

void ArcTable::seal(ObjectId objects, Time open_lookahead, const TimeGrid& grid) {
  if (declared_ != 0 && higher_end(highest_) >= objects) {
    throw RunError(fmt::format("connect({}, {}) names an unknown object: the model has {}",
                               highest_.from, highest_.to, objects));
  }
  fingerprint_ = mix(fingerprint_, std::bit_cast<std::uint64_t>(open_lookahead));
  least_lookahead_ = grid.sound_lookahead(std::min(least_lookahead_, open_lookahead));
  for (Arc& arc : arcs_) arc.lookahead = grid.sound_lookahead(arc.lookahead);
  take_on(give_up());
}

std::vector<Arc> ArcTable::give_up() {
  index_ = {};
  receivers_ = std::vector<ObjectId>();
  return std::exchange(arcs_, {});
}

void ArcTable::take_on(std::vector<Arc> arcs) {
  arcs_ = std::move(arcs);
  std::sort(arcs_.begin(), arcs_.end(), [](const Arc& a, const Arc& b) {
    return std::tie(a.from, a.to, a.lookahead) < std::tie(b.from, b.to, b.lookahead);
  });
  const auto same_ends = [](const Arc& a, const Arc& b) {
    return a.from == b.from && a.to == b.to;
  };
  arcs_.erase(std::unique(arcs_.begin(), arcs_.end(), same_ends), arcs_.end());
  if (arcs_.size() > UINT32_MAX) throw InputError("a process can hold up to 2^32 - 1 arcs");

  index_ = IdIndex(arcs_, &Arc::from);
  receivers_.reserve(arcs_.size());
  greatest_lookahead_ = arcs_.empty() ? never : 0;
  for (const Arc& arc : arcs_) {
    receivers_.push_back(arc.to);
    greatest_lookahead_ = std::max(greatest_lookahead_, arc.lookahead);
  }
}

std::span<const Arc> ArcTable::from(ObjectId sender) const {
  const auto [first, size] = index_.candidates(sender);
  const std::span<const Arc> candidates = all().subspan(first, size);
  if (index_.is_exact()) return candidates;
  return {std::ranges::lower_bound(candidates, sender, {}, &Arc::from),
          std::ranges::upper_bound(candidates, sender, {}, &Arc::from)};
}

const Arc* ArcTable::find(ObjectId from, ObjectId to) const {
  const std::span<const Arc> arcs = this->from(from);
  const ObjectId* found = search({static_cast<std::uint32_t>(arcs.data() - arcs_.data()),
                                  static_cast<std::uint32_t>(arcs.size())},
                                 to);
  return found != nullptr ? &arcs_[found - receivers_.data()] : nullptr;
}

}  // namespace weft::detail
