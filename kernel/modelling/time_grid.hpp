#pragma once

#include <weft/types.hpp>

namespace weft::detail {

// How a delay is added to the time. By default that is plain addition. A grid makes decimals add up
// as they do on paper, by counting whole ticks: its points are the doubles nearest to the multiples
// of its spacing. Past limit(), doubles are too coarse to tell ticks apart, and addition is plain.
//
// The engines know nothing of it, and bound a receive time by `time + lookahead`. So they are given
// lookaheads, and answers of earliest_output, that allow for the rounding.
//
// Invariant: arrival(now, delay) >= now + sound_lookahead(least) whenever delay >= least, if `now`
// is 0 or an arrival.
class TimeGrid {
 public:
  TimeGrid() = default;
  // Rounds every delay to the nearest multiple of `resolution`, and a half upwards.
  static TimeGrid rounding_to(Time resolution);
  // Corrects a sum that starts on a multiple of 1 / `scale` and misses another only by the error of
  // binary fractions. It leaves all other sums alone.
  static TimeGrid correcting_decimals(double scale);

  bool is_plain() const { return mode_ == Mode::plain; }
  // That of rounding_to, else 0.
  Time resolution() const { return resolution_; }
  Time limit() const { return time_of(most_ticks_); }

  // What rounding_to makes of a time or a delay. Other grids return it as it is.
  Time round(Time time) const;
  // The receive time of a send. It is never before `now`.
  Time arrival(Time now, Time delay) const;

  // The lookahead that engines may rely on, where the model promises `declared`.
  Time sound_lookahead(Time declared) const;
  // The reverse, for messages.
  Time declared_lookahead(Time sound) const;
  // The earliest receive time, where earliest_output promises `promised`. It allows for the
  // rounding of one delay.
  Time sound_output(Time promised) const;

 private:
  enum class Mode { plain, rounding, correcting };

  double in_ticks(Time time) const { return time * denominator_ / numerator_; }
  Time time_of(double ticks) const { return ticks * numerator_ / denominator_; }
  // The point that `time` misses by a few units in its last place, else `time`.
  Time correct(Time time) const;

  Mode mode_ = Mode::plain;
  Time resolution_ = 0;
  // The spacing, as a fraction such that time_of rounds only once.
  double numerator_ = 1;
  double denominator_ = 1;
  double most_ticks_ = 0;
  Time margin_ = 0;  // more than `now + lookahead` can exceed the point that it stands for
};

}  // namespace weft::detail
