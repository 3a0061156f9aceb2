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
constexpr double first_lead = 64;
constexpr double too_wasteful = 0.04;  // shares of the events processed that are undone
constexpr double thrifty = 0.015;

}  // namespace

Window::Window(const World& world, Courier& courier, const Ring<Record>& records)
    : span_(world.settings.time_warp.window),
      widest_lead_(std::max(widest_lead_on_core / world.partitions_per_core, first_lead)),
      courier_(courier),
      records_(records),
      first_ahead_(records.head()),
      lead_(first_lead) {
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
  const Time slowest =
      clocks_.empty() ? gvt : std::max(gvt, *std::min_element(clocks_.begin(), clocks_.end()));
  if (span_) return {slowest + *span_, 0};

  // The records are nearly in order of time, which is near enough.
  if (first_ahead_ - records_.head() > records_.size()) first_ahead_ = records_.head();
  for (const std::uint32_t stride : {16, 1}) {
    while (records_.tail() - first_ahead_ >= stride &&
           records_[first_ahead_ + stride - 1].time() <= slowest) {
      first_ahead_ += stride;
    }
  }
  const std::int64_t ahead = records_.tail() - first_ahead_;
  return {slowest, std::max(static_cast<std::int64_t>(lead_) - ahead, std::int64_t{0})};
}

void Window::adapt(std::uint64_t processed, std::uint64_t undone) {
  const auto recent = static_cast<double>(processed - processed_);
  if (recent < 512 + 2 * lead_) return;
  const double waste = static_cast<double>(undone - undone_) / recent;
  if (waste > too_wasteful) {
    lead_ = std::max(lead_ * (waste > 4 * too_wasteful ? 0.5 : 0.8), 2.0);
  } else if (waste < thrifty && stalled_) {
    lead_ = std::min(lead_ * 1.1 + 1, widest_lead_);
  }
  step_size_ = span_ ? 64 : static_cast<std::int64_t>(std::clamp(lead_ / 3, 32.0, 96.0));
  processed_ = processed;
  undone_ = undone;
  stalled_ = false;
}

}  // namespace weft::detail
