#include <weft/statistics.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include <fmt/format.h>

#include "modelling/decimal.hpp"

namespace weft {

namespace {
constexpr double no_figure = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t max_bins = 1'000'000;

// The lower edge of a bin, as the double that its decimal form reads as. Bounds that are no short
// decimals have no such form.
std::optional<double> decimal_edge(double low, double high, double bins, double bin) {
  const auto first = detail::Decimal::of(low);
  const auto last = detail::Decimal::of(high);
  if (!first || !last) return std::nullopt;
  const double scale = std::max(first->scale, last->scale);
  if (std::max({std::abs(low), std::abs(high), 1.0}) * scale * bins >= 0x1p53) return std::nullopt;
  return (first->digits * (scale / first->scale) * (bins - bin) +
          last->digits * (scale / last->scale) * bin) /
         (scale * bins);
}

// Of a sample in [low, high). Rounding may give `bins` itself.
double bin_of(double sample, double low, double high, double bins) {
  // Multiplying first puts a whole number that lies on an edge in the right bin.
  const double place = (sample - low) * bins / (high - low);
  const double nearest = std::floor(place + 0.5);
  const double doubt = 0x1p-49 * std::max(std::abs(low), std::abs(high)) * bins;
  if (std::abs(place - nearest) * (high - low) > doubt) return place;
  const auto edge = decimal_edge(low, high, bins, nearest);
  if (!edge) return place;
  return sample >= *edge ? nearest : nearest - 1;
}
}  // namespace

// Welford's update, which stays accurate when the mean is large beside the spread.
void Tally::add(double sample) {
  if (!std::isfinite(sample)) throw RunError("a Tally takes finite samples only");
  const double distance = sample - mean_;
  const auto count = static_cast<double>(++count_);
  mean_ += std::isfinite(distance) ? distance / count : sample / count - mean_ / count;
  squares_ += distance * (sample - mean_);
  min_ = std::min(min_, sample);
  max_ = std::max(max_, sample);
}

double Tally::mean() const { return count_ == 0 ? no_figure : mean_; }
double Tally::min() const { return count_ == 0 ? no_figure : min_; }
double Tally::max() const { return count_ == 0 ? no_figure : max_; }

double Tally::variance() const {
  return count_ < 2 ? no_figure : squares_ / static_cast<double>(count_ - 1);
}

void TimeAverage::set(Time now, double level) {
  if (!std::isfinite(level)) throw RunError("a TimeAverage takes finite levels only");
  area_ = area(now);
  if (now > changed_) {
    min_ = std::min(min_, level_);
    max_ = std::max(max_, level_);
  }
  changed_ = now;
  level_ = level;
}

void TimeAverage::restart(Time now) {
  set(now, level_);
  start_ = now;
  area_ = 0;
  min_ = never;
  max_ = -never;
}

double TimeAverage::area(Time now) const {
  if (!(now >= changed_ && now < never)) {
    throw RunError(fmt::format(
        "a TimeAverage that changed at time {} was given time {}; pass context.now() first",
        changed_, now));
  }
  return area_ + level_ * (now - changed_);
}

double TimeAverage::mean(Time now) const {
  const double integral = area(now);
  return now == start_ ? no_figure : integral / (now - start_);
}

Histogram::Histogram(double low, double high, std::size_t bins) : low_(low), high_(high) {
  if (!(low < high && (high - low) * max_bins < never) || bins < 1 || bins > max_bins) {
    throw RunError(fmt::format(
        "a Histogram needs finite bounds with low < high and 1 to {} bins, not ({}, {}, {})",
        max_bins, low, high, bins));
  }
  counts_.resize(bins);
}

void Histogram::add(double sample) {
  if (counts_.empty()) throw RunError("this Histogram has no bins; give it (low, high, bins)");
  if (std::isnan(sample)) throw RunError("a Histogram cannot count NaN");
  if (sample < low_) {
    ++below_;
  } else if (sample >= high_) {
    ++above_;
  } else {
    const double bin = bin_of(sample, low_, high_, static_cast<double>(counts_.size()));
    ++counts_[std::min(static_cast<std::size_t>(bin), counts_.size() - 1)];
  }
}

}  // namespace weft
