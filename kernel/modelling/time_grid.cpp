#include "modelling/time_grid.hpp"

#include <algorithm>
#include <cmath>

#include "modelling/decimal.hpp"

namespace weft::detail {

// Each operation errs by at most 2^-53 of its result, which is an eighth of a tick at 2^50 ticks.
// Three of them still identify the tick, and stay within a margin of half a tick.
TimeGrid TimeGrid::rounding_to(Time resolution) {
  TimeGrid grid;
  grid.mode_ = Mode::rounding;
  grid.resolution_ = resolution;
  grid.most_ticks_ = 0x1p50;
  bool adds_exactly = false;
  const double per_unit = std::round(1 / resolution);
  const auto decimal = Decimal::of(resolution);
  if (per_unit >= 1 && 1 / per_unit == resolution) {
    grid.denominator_ = per_unit;
    adds_exactly = std::fma(resolution, per_unit, -1) == 0;
  } else if (decimal && decimal->digits <= 1e6) {
    grid.numerator_ = decimal->digits;
    grid.denominator_ = decimal->scale;
    grid.most_ticks_ = std::min(0x1p50, std::floor(0x1p53 / decimal->digits));
    adds_exactly = decimal->is_exact_in_binary();
  } else {
    grid.numerator_ = resolution;
  }
  grid.margin_ = adds_exactly ? 0 : resolution / 2;
  return grid;
}

// A correction is at most 2^-50 of the time, which is 1/64 of a tick at 2^44 ticks.
TimeGrid TimeGrid::correcting_decimals(double scale) {
  TimeGrid grid;
  grid.mode_ = Mode::correcting;
  grid.denominator_ = scale;
  grid.most_ticks_ = 0x1p44;
  grid.margin_ = grid.time_of(1) / 32;
  return grid;
}

Time TimeGrid::round(Time time) const {
  if (mode_ != Mode::rounding) return time;
  const double ticks = std::round(in_ticks(time));
  return ticks < most_ticks_ ? time_of(ticks) : time;
}

Time TimeGrid::correct(Time time) const {
  const double ticks = std::round(in_ticks(time));
  const Time point = time_of(ticks);
  return ticks < most_ticks_ && std::abs(point - time) <= time * 0x1p-50 ? point : time;
}

Time TimeGrid::arrival(Time now, Time delay) const {
  if (mode_ == Mode::plain) return now + delay;
  const double start = std::round(in_ticks(now));
  if (mode_ == Mode::rounding) {
    const double ticks = start + std::round(in_ticks(delay));
    return ticks < most_ticks_ ? std::max(now, time_of(ticks)) : now + round(delay);
  }
  if (time_of(start) != now) return now + delay;
  const Time corrected = correct(now + delay);
  return corrected > now ? corrected : now + delay;
}

// A corrected sum is at least a tick after its start, so a shorter lookahead needs no margin.
Time TimeGrid::sound_lookahead(Time declared) const {
  if (mode_ == Mode::rounding) return std::max(round(declared) - margin_, 0.0);
  return std::min(declared, std::max(declared, time_of(1)) - margin_);
}

Time TimeGrid::declared_lookahead(Time sound) const {
  if (mode_ == Mode::rounding) return sound == 0 ? 0 : round(sound + margin_);
  return sound < time_of(1) - margin_ ? sound : correct(sound + margin_);
}

Time TimeGrid::sound_output(Time promised) const {
  if (mode_ == Mode::plain) return promised;
  if (mode_ == Mode::correcting) return promised * (1 - 0x1p-47);
  const Time lowered = promised * (1 - 0x1p-49);
  const double ticks = std::ceil(in_ticks(lowered) - 0.5);
  return ticks < most_ticks_ ? time_of(ticks) : lowered - resolution_;
}

}  // namespace weft::detail
