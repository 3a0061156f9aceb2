#include "transport/ranks/output_relay.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace weft::detail {
namespace {

void visit_key(auto& visit, EventKey& key) {
  visit("time", key.time);
  visit("priority", key.priority);
  visit("depth", key.depth);
  visit("send_time", key.send_time);
  visit("sender", key.sender);
  visit("sequence", key.sequence);
}

struct RelayedOutput : Output {
  void fields(auto& visit) {
    visit_key(visit, key);
    visit("lines", lines);
    visit("error", error);
    visit("warning", warning);
    visit("rows", rows);
    visit("logged", logged);
  }
};

// What a rank can send in one note: all of its output below `bound`.
struct RelayOffer {
  EventKey bound;
  Time earliest = never;   // the time of the rank's earliest waiting output
  bool cut_short = false;  // whether `bound` was lowered to fit the note's quota

  void fields(auto& visit) {
    visit_key(visit, bound);
    visit("earliest", earliest);
    visit("cut_short", cut_short);
  }
};

}  // namespace

OutputRelay::OutputRelay(ProcessGroup& group, OutputSinks sinks, bool idle)
    : group_(group), sinks_(std::move(sinks)), floor_(EventKey::start_of(idle ? never : -never)) {}

void OutputRelay::take(std::vector<Output>& outputs, const EventKey& floor) {
  if (drops_repeats_) {
    std::erase_if(outputs, [this](const Output& output) { return output.key <= last_written_; });
    drops_repeats_ = floor <= last_written_;
  }
  if (group_.size() == 1) return write(outputs);
  floor_ = floor;
  for (Output& output : outputs) {
    waiting_bytes_ += output.bytes();
    waiting_.push_back(std::move(output));
  }
}

void OutputRelay::write(const std::vector<Output>& outputs) {
  for (const Output& output : outputs) {
    if (!output.logged.empty() && sinks_.logged_event) sinks_.logged_event(output.logged);
    if (sinks_.line) {
      for (const std::string& line : output.lines) sinks_.line(line);
    }
    if (sinks_.row) {
      for (const TableRow& row : output.rows) sinks_.row(row);
    }
    if (output.warning && sinks_.warning) std::exchange(sinks_.warning, nullptr)(*output.warning);
    if (output.error) throw RunError(*output.error);
    last_written_ = output.key;
  }
}

Time OutputRelay::expect_repeats() {
  drops_repeats_ = true;
  return last_written_.time;
}

void OutputRelay::relay() {
  for (bool more = true; more;) {
    RelayOffer own{floor_, waiting_.empty() ? never : waiting_.front().key.time};
    auto end = waiting_.begin();
    for (std::size_t bytes = 0; end != waiting_.end() && bytes < group_.note_quota(); ++end) {
      bytes += end->bytes();
    }
    if (end != waiting_.end()) own = {end->key, own.earliest, true};

    const RelayOffer all = group_.combine(own, [](RelayOffer& least, const RelayOffer& next) {
      const Time earliest = std::min(least.earliest, next.earliest);
      if (next.bound < least.bound) least = next;
      least.earliest = earliest;
    });
    if (all.earliest < never) send_below(all.bound);
    more = all.cut_short;
  }
}

void OutputRelay::send_below(const EventKey& bound) {
  std::vector<RelayedOutput> own;
  for (; !waiting_.empty() && waiting_.front().key < bound; waiting_.pop_front()) {
    waiting_bytes_ -= waiting_.front().bytes();
    own.push_back({std::move(waiting_.front())});
  }
  group_.meet(std::move(own), [this](std::vector<std::vector<RelayedOutput>>& notes) {
    std::vector<Output> all;
    for (auto& note : notes) std::move(note.begin(), note.end(), std::back_inserter(all));
    std::stable_sort(all.begin(), all.end(),
                     [](const Output& a, const Output& b) { return a.key < b.key; });
    write(all);
    return true;
  });
}

}  // namespace weft::detail
