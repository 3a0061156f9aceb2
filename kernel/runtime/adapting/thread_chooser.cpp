#include "runtime/adapting/thread_chooser.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <utility>

namespace weft::detail {
namespace {

constexpr double least_events = 32;  // from which a rate is told

}  // namespace

void ThreadChooser::Rate::add(const Slice& slice, double memory) {
  // With slow handlers, a short time holds too few events to tell a rate from.
  const double kept = events < least_events ? 1 : std::exp(-slice.seconds / memory);
  events = kept * events + slice.events;
  seconds = kept * seconds + slice.seconds;
}

void ThreadChooser::observe(const Slice& slice, const Prospect& prospect) {
  elapsed_ += slice.seconds;
  if (trial_) return observe_trial(*trial_, slice, prospect);
  since_trial_ += slice.seconds;
  since_change_ += slice.seconds;
  recent_.add(slice, std::clamp(elapsed_ / 4, 1e-3, 20e-3));
  if (rival_rate_ > 0)
    deficit_ = std::max(deficit_ + slice.seconds - slice.events / rival_rate_, 0.0);
  if (threads_ > 1)
    idle_ = std::max(idle_ + slice.seconds * (0.75 - slice.busy_threads / threads_), 0.0);
}

// Half a percent of the whole run, but time enough for a few events.
double ThreadChooser::allowance(const Prospect& prospect) const {
  const double share = std::clamp((elapsed_ + prospect.seconds_left) / 200, 1e-3, 10e-3);
  return std::max(share, least_events / 4 / std::max(recent_.value(), 1e-3));
}

std::optional<std::uint32_t> ThreadChooser::due_trial(const Prospect& prospect) const {
  if (trial_ || most_ == 1 || recent_.events < least_events / 4) return std::nullopt;
  const double moving = 2 * prospect.seconds_to_move;
  const double loss = std::max(last_loss_, 1e-3 + moving);

  // Going back to fewer threads is urgent, since more threads can be many times slower.
  const bool is_behind = deficit_ > allowance(prospect) / 2 + moving;
  const bool is_idle = idle_ > 4 * loss;
  if (threads_ > 1 && prospect.seconds_left > moving && since_trial_ > loss) {
    if (is_behind && rival_ < threads_) return rival_;
    if (is_idle && since_trial_ > 6 * loss * (1 << std::min(failures_, 3))) return threads_ / 2;
  }

  const int doublings = std::min(failures_, is_behind ? 2 : 5);
  const double pause =
      trials_ == 0 && threads_ == 1 ? 1e-3 + 3 * moving : 6 * loss * (1 << doublings);
  if (since_trial_ < pause || prospect.seconds_left < 20 * loss * (1 + doublings))
    return std::nullopt;
  return next_rival();
}

// From one thread it tries all of them first, and then ever fewer. From any other number it tries
// twice and half as many by turns.
std::uint32_t ThreadChooser::next_rival() const {
  if (threads_ == 1) return rival_ > 2 ? (rival_ + 1) / 2 : most_;
  const bool goes_up = threads_ < most_ && rival_ < threads_;
  return goes_up ? std::min(2 * threads_, most_) : threads_ / 2;
}

void ThreadChooser::begin_trial(std::uint32_t threads, const Prospect& prospect) {
  trial_ = Trial{threads_, recent_.value(), allowance(prospect)};
  threads_ = threads;
  ++trials_;
}

void ThreadChooser::skip_trial(std::uint32_t threads, double seconds, std::string why) {
  ++trials_;
  rival_ = threads;
  rival_rate_ = 0;
  reason_ = std::move(why);
  back_off(seconds);
}

void ThreadChooser::observe_trial(Trial& trial, const Slice& slice, const Prospect& prospect) {
  const double length = std::max(6e-3, 2 * trial.allowance);
  trial.whole.add(slice, INFINITY);
  trial.latest.add(slice, std::min(trial.whole.seconds, length) / 3);
  const double loss = trial.whole.seconds - trial.whole.events / trial.rate_before;
  const double ratio = trial.latest.value() / trial.rate_before;

  // More threads start slowly, so they get more time to recover. In a close race fewer threads win.
  const bool is_wider = threads_ > trial.from;
  const bool has_seen_enough = trial.whole.seconds * trial.rate_before >= least_events;
  const bool is_hopeless =
      has_seen_enough && trial.whole.seconds > 2e-3 && ratio < (is_wider ? 0.3 : 0.75);
  if (is_hopeless || loss > 3 * trial.allowance || (loss > trial.allowance && ratio < 0.9)) {
    end_trial(trial, false, prospect);
  } else if (trial.whole.seconds >= length && has_seen_enough) {
    end_trial(trial, ratio > (is_wider ? 1.05 : 0.97), prospect);
  }
}

void ThreadChooser::end_trial(Trial trial, bool succeeded, const Prospect& prospect) {
  trial_.reset();
  const double moving = 2 * prospect.seconds_to_move;
  const double ratio = trial.latest.value() / trial.rate_before;
  if (succeeded) {
    // A change that is taken back soon was a failure too, and must not be tried again at once.
    const bool undoes_last = since_change_ < 10 * trial.whole.seconds && threads_ == rival_;
    back_off(moving + (undoes_last ? deficit_ + trial.allowance : 0));
    if (!undoes_last) failures_ = ratio > 1.3 ? 5 : 2;
    rival_ = trial.from;
    rival_rate_ = trial.rate_before;
    recent_ = trial.latest;
    since_change_ = 0;
  } else {
    back_off(moving + std::max(trial.whole.seconds - trial.whole.events / trial.rate_before, 0.0));
    rival_ = std::exchange(threads_, trial.from);
    rival_rate_ = trial.latest.value();
  }
  const double lead = succeeded ? ratio : 1 / std::max(ratio, 1e-3);
  reason_ = fmt::format("at the last trial, that was {:.2f} times as fast as {}", lead, rival_);
}

void ThreadChooser::back_off(double loss) {
  ++failures_;
  last_loss_ = loss;
  since_trial_ = deficit_ = idle_ = 0;
}

}  // namespace weft::detail
