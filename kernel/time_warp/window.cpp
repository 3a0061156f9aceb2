#include "time_warp/window.hpp"

#include <algorithm>

namespace weft::detail {
namespace {

struct ClockHint {
  static constexpr std::uint8_t tag = 1;
  Time clock;
};

// Past this, the histories of a core's partitions outgrow its cache.
constexpr double widest_lead_on_core = 512;
constexpr double least_widest_lead = 64;
// The window narrows if a larger share of the events than this is undone, and may widen below the
// next.
constexpr double too_wasteful = 0.04;
constexpr double hardly_wasteful = 0.015;

}  // namespace

Window::Window(Region& region, Courier& courier, const Ring<Record>& records)
    : region_(region),
      span_(region.world().settings.time_warp.window),
      widest_lead_(
          std::max(widest_lead_on_core / region.world().partitions_per_core, least_widest_lead)),
      tolerance_(region.world().partitions_per_core == 1
                     ? std::clamp(courier.partitions() / 128.0, 1.0, 8.0)
                     : 1),
      courier_(courier),
      records_(records),
      first_ahead_(records.head()),
      lead_(Tuning::of(region).window_events),
      is_starting_(Tuning::of(region).window_is_starting) {
  if (span_ != never && courier.can_tell_everyone()) {
    clocks_.assign(courier.partitions(), 0);
    clocks_[courier.id()] = never;
  }
}

bool Window::hear(const Control& control) {
  const auto hint = control.as<ClockHint>();
  if (hint) clocks_[control.from()] = hint->clock;
  return hint.has_value();
}

void Window::announce(Time clock, bool heard_events) {
  if (clocks_.empty()) return;
  // What is sent to a partition sets its clock back.
  for (const Courier::Outbox* box : courier_.open_batches()) {
    if (box->envelopes != 0) clocks_[box->to] = std::min(clocks_[box->to], box->earliest.time);
  }
  if (std::exchange(announced_, clock) == clock && !heard_events) return;
  courier_.post_to_everyone(ClockHint{clock});
}

Window::Allowance Window::allowance(Time gvt) {
  const Time others = clocks_.empty() ? gvt : *std::min_element(clocks_.begin(), clocks_.end());
  const Time slowest = std::max(gvt, std::min(others, region_.deferred_time()));
  if (span_) return {slowest + *span_, 0};

  // The records are nearly in order of time, which is near enough.
  if (first_ahead_ - records_.head() > records_.size()) first_ahead_ = records_.head();
  for (const std::uint32_t stride : {16, 1}) {
    while (records_.tail() - first_ahead_ >= stride &&
           records_[first_ahead_ + stride - 1].time() <= slowest) {
      first_ahead_ += stride;
    }
  }
  const std::int64_t ahead =
      records_.tail() - first_ahead_ + static_cast<std::int64_t>(region_.deferred_count());
  return {slowest, std::max(static_cast<std::int64_t>(lead_) - ahead, std::int64_t{0})};
}

// With large states, a rollback that undoes one event can cost as much as hundreds. That is waste
// too, but only as far as it exceeds the time spent idle, which a narrower window would add to.
// The same holds for undone events with slow handlers. Fast ones also cost their receivers time,
// and among many partitions, all the others wait while one coasts forward.
void Window::resize(const Work& so_far) {
  constexpr double idle_step_nanoseconds = 60;
  constexpr double kernel_nanoseconds = 30;  // for each event
  constexpr double slow_handler = 500;
  const double handler = region_.sampler().mean_nanoseconds();
  const double idle =
      idle_step_nanoseconds * static_cast<double>(so_far.idle_steps - before_.idle_steps);
  const double restoring = so_far.restoring_nanoseconds - before_.restoring_nanoseconds;
  const double excess = (restoring - idle) / (kernel_nanoseconds + handler);
  const bool holds_up_many = restoring > 0 && !courier_.can_tell_everyone();
  const double offset = holds_up_many ? 0 : handler / (handler + slow_handler);
  const double wasted_events = static_cast<double>(so_far.undone - before_.undone) / tolerance_ +
                               excess * (excess > 0 ? 1 : offset);
  const double waste = wasted_events / static_cast<double>(so_far.processed - before_.processed);
  is_starting_ = is_starting_ && waste < hardly_wasteful && lead_ < widest_lead_;
  if (waste > too_wasteful) {
    lead_ = std::max(lead_ * (waste > 4 * too_wasteful ? 0.5 : 0.8), 2.0);
  } else if (waste < hardly_wasteful && stalled_) {
    lead_ = std::min(lead_ * (is_starting_ ? 2 : 1.1) + 1, widest_lead_);
  }
  step_size_ = span_ ? 64 : static_cast<std::int64_t>(std::clamp(lead_ / 3, 32.0, 96.0));
  before_ = so_far;
  stalled_ = false;
}

}  // namespace weft::detail
