#include "core/output/output_merger.hpp"

#include <algorithm>

namespace weft::detail {

OutputMerger::OutputMerger(std::size_t sources, Sink sink) : sink_(std::move(sink)) {
  while (floor_of_.size() < sources)
    floor_of_.push_back(floors_.insert(EventKey::start_of(-never)));
}

void OutputMerger::commit(std::size_t source, std::vector<Output> outputs, const EventKey& floor) {
  const std::lock_guard lock(mutex_);
  if (closed_) return;
  // A floor may fall, as at a cut: a host can put in an event before a partition's next one.
  if (*floor_of_[source] != floor) {
    auto node = floors_.extract(floor_of_[source]);
    node.value() = floor;
    floor_of_[source] = floors_.insert(std::move(node));
  }

  std::size_t bytes = held_bytes();
  for (Output& output : outputs) {
    bytes += output.bytes();
    held_.emplace_hint(held_.end(), output.key, std::move(output));
  }
  outputs.clear();
  const EventKey& least_floor = *floors_.begin();
  while (!held_.empty() && held_.begin()->first < least_floor) {
    outputs.push_back(std::move(held_.extract(held_.begin()).mapped()));
    bytes -= outputs.back().bytes();
  }
  if (bytes != held_bytes()) held_bytes_.store(bytes, std::memory_order_relaxed);

  closed_ = true;
  sink_(outputs, least_floor);
  closed_ = false;
}

}  // namespace weft::detail
