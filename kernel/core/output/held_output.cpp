#include "core/output/held_output.hpp"

namespace weft::detail {

void HeldOutput::hold(Output output, std::uint32_t serial) {
  if (!output.error && !output.warning && output.lines.empty()) return;
  if (output.error) failures_.insert(output.key);
  bytes_ += output.bytes();
  held_.emplace_hint(held_.end(), std::pair(output.key, serial), std::move(output));
}

void HeldOutput::withdraw(const EventKey& key, std::uint32_t serial) {
  const auto node = held_.extract({key, serial});
  if (node.empty()) return;
  if (node.mapped().error) failures_.erase(failures_.find(key));
  bytes_ -= node.mapped().bytes();
}

void HeldOutput::release_now(const EventKey& floor) {
  std::vector<Output> committed;
  while (!held_.empty() && held_.begin()->second.key < floor) {
    committed.push_back(std::move(held_.extract(held_.begin()).mapped()));
    bytes_ -= committed.back().bytes();
    note_committed(committed.back());
  }
  announced_ = floor;
  unannounced_ = 0;
  merger_.commit(source_, std::move(committed), floor);
}

}  // namespace weft::detail
