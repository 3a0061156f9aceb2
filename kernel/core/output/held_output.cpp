#include "core/output/held_output.hpp"

#include "core/envelope.hpp"

namespace weft::detail {

void HeldOutput::hold(Output output, std::uint32_t serial) {
  if (stop_time() != never) output.stop_time = never;  // only the first call counts
  if (output.empty()) return;
  if (output.error) failures_.insert(output.key);
  if (output.stop_time != never) stops_.insert({output.key, output.stop_time});
  may_end_run_ = has_failure() || !stops_.empty();
  bytes_ += output.bytes();
  held_.emplace_hint(held_.end(), std::pair(output.key, serial), std::move(output));
}

void HeldOutput::withdraw(const EventKey& key, std::uint32_t serial) {
  const auto node = held_.extract({key, serial});
  if (node.empty()) return;
  if (node.mapped().error) failures_.erase(failures_.find(key));
  forget_stop(node.mapped());
  bytes_ -= node.mapped().bytes();
}

void HeldOutput::forget_stop(const Output& output) {
  if (output.stop_time != never) stops_.erase(stops_.find({output.key, output.stop_time}));
  may_end_run_ = has_failure() || !stops_.empty();
}

EventKey HeldOutput::stop_floor() const {
  const Stop& first = stop_time() != never || stops_.empty() ? committed_stop_ : *stops_.begin();
  return horizon_after(first.time) < stops_matter_before_ ? key_after(first.caller)
                                                          : EventKey::start_of(never);
}

void HeldOutput::release_now(const EventKey& floor) {
  std::vector<Output> committed;
  while (!held_.empty() && held_.begin()->second.key < floor) {
    committed.push_back(std::move(held_.extract(held_.begin()).mapped()));
    bytes_ -= committed.back().bytes();
    note_committed(committed.back());
    forget_stop(committed.back());
    if (stop_time() == never) committed_stop_ = {committed.back().key, committed.back().stop_time};
  }
  announced_ = floor;
  unannounced_ = 0;
  merger_.commit(source_, std::move(committed), floor);
}

}  // namespace weft::detail
