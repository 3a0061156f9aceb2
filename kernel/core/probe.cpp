#include "core/probe.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace weft::detail {
namespace {

// The cost of reading the clock. That is as much as saving a small state, so it is subtracted from
// each span.
double clock_read_seconds() {
  static const double median = [] {
    std::array<Probe::Clock::duration, 63> gaps{};
    for (auto& gap : gaps) {
      const auto start = Probe::Clock::now();
      for (int i = 0; i < 7; ++i) Probe::Clock::now();
      gap = Probe::Clock::now() - start;
    }
    std::sort(gaps.begin(), gaps.end());
    return std::chrono::duration<double>(gaps[gaps.size() / 2]).count() / 8;
  }();
  return median;
}

}  // namespace

void Probe::note_rollback(std::uint64_t events_undone) {
  ++lengths_[std::bit_width(events_undone - 1)];
}

void Probe::blame(ObjectId sender) {
  RollbackSource& slot = rollback_sources_[sender & (rollback_sources_.size() - 1)];
  if (slot.rollbacks == 0) slot.object = sender;
  slot.rollbacks = slot.object == sender ? slot.rollbacks + 1 : slot.rollbacks - 1;
}

void Probe::start_timing() {
  is_timing_ = true;
  activity_ = Activity::events;
  spent_ = {};
  since_ = Clock::now();
}

Activity Probe::switch_to(Activity activity) {
  const Clock::time_point now = Clock::now();
  const std::chrono::duration<double> span = now - std::exchange(since_, now);
  spent_[static_cast<std::size_t>(activity_)] += span.count() - clock_read_seconds();
  overhead_ += clock_read_seconds();
  return std::exchange(activity_, activity);
}

TimeSplit Probe::stop_timing() {
  switch_to(Activity::idle);
  is_timing_ = false;
  for (double& seconds : spent_) seconds = std::max(seconds, 0.0);
  return spent_;
}

double Probe::take_overhead() { return std::exchange(overhead_, 0); }

}  // namespace weft::detail
