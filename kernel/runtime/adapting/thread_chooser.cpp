#include "runtime/adapting/thread_chooser.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <utility>

namespace weft::detail {
namespace {

constexpr double least_events = 32;  // from which a rate is told
// What the first trial is expected to lose, most of it in starting threads and touching new memory.
constexpr double first_loss = 6e-3;
// A trial below this share of the speed before it is given up early, and counts as two failures.
constexpr double far_slower = 0.3;

double pause_after(double loss, int doublings) { return 6 * loss * (1 << doublings); }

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
  if (trials_ == 0 && most_ > 1 && prospect.odds == Odds::poor)
    reason_ = "too few events were under way at a time to gain from more";
  since_trial_ += slice.seconds;
  since_change_ += slice.seconds;
  recent_.add(slice, std::max(std::clamp(elapsed_ / 4, 1e-3, 20e-3), time_to_tell()));
  usual_.add(slice, 0.1);
  if (usual_.events >= least_events) {
    const double off = std::min(std::abs(slice.seconds - slice.events / usual_.value()), 2e-3);
    variance_ += (off * off - variance_ * slice.seconds) / (usual_.seconds + slice.seconds);
  }
  // One slice counts for at most 2 ms, so that a single stall of the machine starts no trial.
  const auto add_up = [](double& sum, double lost) {
    sum = std::max(sum + std::min(lost, 2e-3), 0.0);
  };
  if (rival_rate_ > 0) add_up(deficit_, slice.seconds - slice.events / rival_rate_);
  if (threads_ > 1) add_up(idle_, slice.seconds * (0.75 - slice.busy_threads / threads_));
}

// How long a rate must be measured to be right within about 15%. A model that works in bursts needs
// longer than a steady one.
double ThreadChooser::time_to_tell() const { return std::min(variance_ / (0.15 * 0.15), 30e-3); }

// Half a percent of the whole run, but time enough for a few events.
double ThreadChooser::allowance(const Prospect& prospect) const {
  const double share = std::clamp((elapsed_ + prospect.seconds_left) / 200, 1e-3, 10e-3);
  return std::max(share, least_events / 4 / std::max(recent_.value(), 1e-3));
}

std::optional<std::uint32_t> ThreadChooser::due_trial(const Prospect& prospect) const {
  if (trial_ || most_ == 1 || recent_.events < least_events / 4) return std::nullopt;
  // Such a trial is unlikely to be taken back, and the move gets dearer as a model fills up.
  if (trials_ == 0 && threads_ == 1 && prospect.odds == Odds::good &&
      prospect.seconds_left > 2 * (1e-3 + prospect.seconds_to_move))
    return most_;

  const double moving = 2 * prospect.seconds_to_move;
  const double loss = std::max(last_loss_, (trials_ == 0 ? first_loss : 1e-3) + moving);

  // Going back to fewer threads is urgent, since more threads can be many times slower.
  const bool is_behind = deficit_ > 2e-3 + allowance(prospect) / 2 + moving;
  const bool is_idle = idle_ > 4 * loss;
  if (threads_ > 1 && prospect.seconds_left > moving && since_trial_ > loss) {
    const bool was_hasty = time_to_tell() > 2 * judged_seconds_;
    if ((is_behind || was_hasty) && rival_ > 0 && rival_ < threads_) return rival_;
    if (is_idle && since_trial_ > pause_after(loss, std::min(failures_, 3))) return threads_ / 2;
  }

  // A pipeline may still gain, so a long run does try.
  if (threads_ == 1 && prospect.odds == Odds::poor && since_trial_ < 1) return std::nullopt;

  const int doublings = std::min(failures_, is_behind ? 2 : threads_ == 1 ? 4 : 5);
  const double pause =
      trials_ == 0 && threads_ == 1 ? 1e-3 + 3 * moving : pause_after(loss, doublings);
  if (since_trial_ < pause || prospect.seconds_left < 10 * loss * (1 + doublings))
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
  // Where moves are dear, a second trial would cost more than a longer first one.
  const double may_lose =
      std::max(allowance(prospect), std::min(2 * prospect.seconds_to_move, 0.02));
  trial_ = Trial{threads_, recent_.value(), may_lose};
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
  if (trial.warm_up.events == 0) {
    trial.warm_up.add(slice, INFINITY);
    const bool is_overdue = trial.warm_up.seconds > first_loss + 3 * trial.allowance;
    if (is_overdue && trial.warm_up.events == 0) end_trial(trial, false, prospect);
    return;
  }
  // A trial that is ahead is forgiven one stall, as from the first touch of new memory.
  if (slice.seconds > 4e-3 && trial.latest.value() > trial.rate_before &&
      !std::exchange(trial.has_stalled, true))
    return trial.warm_up.add(slice, INFINITY);

  const double length = std::max({6e-3, 2 * trial.allowance, time_to_tell()});
  trial.measured.add(slice, INFINITY);
  trial.latest.add(slice, std::max(std::min(trial.measured.seconds, length) / 3, time_to_tell()));
  const double loss = trial.loss_in(trial.measured);
  const double ratio = trial.latest.value() / trial.rate_before;

  // More threads start slowly, so they get more time to recover. In a close race fewer threads win.
  const bool is_wider = threads_ > trial.from;
  // Fewer threads cannot lose much, so they are never judged on a slow part of a burst.
  if (!is_wider && trial.measured.seconds < time_to_tell()) return;
  const bool has_seen_enough = trial.measured.seconds * trial.rate_before >= least_events;
  const bool is_hopeless =
      has_seen_enough &&
      (is_wider ? ratio < far_slower && loss > std::max(1.5e-3, trial.allowance / 2)
                : ratio < 0.75 && trial.measured.seconds > 1.5e-3);
  if (is_hopeless || loss > 3 * trial.allowance || (loss > trial.allowance && ratio < 0.8)) {
    end_trial(trial, false, prospect);
  } else if (trial.measured.seconds >= length && has_seen_enough) {
    end_trial(trial, ratio > (is_wider ? 1.05 : 0.97), prospect);
  }
}

void ThreadChooser::end_trial(Trial trial, bool succeeded, const Prospect& prospect) {
  trial_.reset();
  judged_seconds_ = std::max(trial.measured.seconds, 3e-3);
  const double moving = 2 * prospect.seconds_to_move;
  const double ratio = trial.latest.value() / trial.rate_before;
  if (succeeded) {
    keep_change(trial, moving);
  } else {
    back_off(moving + std::max(trial.loss_in(trial.warm_up) + trial.loss_in(trial.measured), 0.0));
    if (ratio < far_slower) ++failures_;
    rival_ = std::exchange(threads_, trial.from);
    rival_rate_ = trial.latest.value();
  }
  reason_ = ratio > 0 ? fmt::format("at the last trial, that was {:.2f} times as fast as {}",
                                    succeeded ? ratio : 1 / ratio, rival_)
                      : fmt::format("at the last trial, {} made no progress", rival_);
}

void ThreadChooser::keep_change(const Trial& trial, double moving) {
  if (since_change_ < 10 * trial.measured.seconds && threads_ == rival_) {
    // A change that is taken back so soon was a failure too, and must not be tried again at once.
    back_off(moving + deficit_ + trial.allowance);
  } else {
    back_off(moving);
    failures_ = trial.latest.value() > 1.3 * trial.rate_before ? 5 : 2;
    // A model's start is seldom typical of it, so an early verdict is soon checked again.
    while (failures_ > 1 && pause_after(last_loss_, failures_) > 16 * elapsed_) --failures_;
  }
  rival_ = trial.from;
  // If the rival was only in a bad spell, its usual rate soon brings it another trial.
  rival_rate_ = std::max(trial.rate_before, threads_ < rival_ ? usual_.value() : 0);
  usual_ = recent_ = trial.latest;
  since_change_ = 0;
}

void ThreadChooser::back_off(double loss) {
  ++failures_;
  last_loss_ = loss;
  since_trial_ = deficit_ = idle_ = 0;
}

}  // namespace weft::detail
