// Statistics to keep in a state, list in its `fields`, and give to Results::add in finalize.
// A NaN sample throws RunError. A figure that needs more samples than there are is NaN.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <weft/map.hpp>
#include <weft/types.hpp>

namespace weft {

// The mean, variance and extremes of samples, such as waiting times.
class Tally {
 public:
  // The sample must be finite.
  void add(double sample);

  std::uint64_t count() const { return count_; }
  double mean() const;
  // The sample variance, which divides by count() - 1.
  double variance() const;
  double min() const;
  double max() const;

  void fields(auto& visit) {
    visit("count", count_);
    visit("mean", mean_);
    visit("squares", squares_);
    visit("min", min_);
    visit("max", max_);
  }

 private:
  friend class Results;

  std::uint64_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;  // of the samples' distances from the mean
  double min_ = never;
  double max_ = -never;
};

// The average over time of a level, such as a queue's length. Times given to it must not fall.
class TimeAverage {
 public:
  TimeAverage() = default;
  // The level from time 0.
  explicit TimeAverage(double level) { set(0, level); }

  // The level from `now` on. It must be finite.
  void set(Time now, double level);
  void add(Time now, double change) { set(now, level_ + change); }
  // Forgets all before `now` and keeps the level, as at the end of a warm-up.
  void restart(Time now);

  double level() const { return level_; }
  // From time 0 or the last restart until `now`.
  double mean(Time now) const;

  void fields(auto& visit) {
    visit("level", level_);
    visit("start", start_);
    visit("changed", changed_);
    visit("area", area_);
    visit("min", min_);
    visit("max", max_);
  }

 private:
  friend class Results;

  // The integral of the level from start_ until `now`.
  double area(Time now) const;

  double level_ = 0;
  Time start_ = 0;
  Time changed_ = 0;
  // These cover [start_, changed_). A level held for no time is not an extreme.
  double area_ = 0;
  double min_ = never;
  double max_ = -never;
};

// Counts of samples in bins of equal width.
class Histogram {
 public:
  // Has no bins, and refuses samples until another is assigned to it.
  Histogram() = default;
  // Divides [low, high) into 1 to 1,000,000 `bins`, each of which includes its lower edge.
  Histogram(double low, double high, std::size_t bins);

  void add(double sample);

  double low() const { return low_; }
  double high() const { return high_; }
  std::span<const std::uint64_t> counts() const { return counts_; }
  // The samples outside [low, high).
  std::uint64_t below() const { return below_; }
  std::uint64_t above() const { return above_; }

  void fields(auto& visit) {
    visit("low", low_);
    visit("high", high_);
    visit("counts", counts_);
    visit("below", below_);
    visit("above", above_);
  }

 private:
  double low_ = 0;
  double high_ = 0;
  std::vector<std::uint64_t> counts_;
  std::uint64_t below_ = 0;
  std::uint64_t above_ = 0;
};

// The median and the other quantiles of samples, with no bins to choose.
//
// It counts samples rounded to 7 significant bits. So a quantile is within 0.8% of the true one,
// and there are at most 64 counts for each factor of two that the samples span, however many they
// are.
class Quantiles {
 public:
  // The sample must be finite.
  void add(double sample);

  std::uint64_t count() const { return count_; }
  // The least sample that at least `share` of all are at or below: 0.5 gives the median. The
  // extremes, at 0 and 1, are exact.
  double quantile(double share) const;

  void fields(auto& visit) {
    visit("bins", bins_);
    visit("count", count_);
    visit("min", min_);
    visit("max", max_);
  }

 private:
  friend class Results;

  Map<std::int32_t, std::uint64_t> bins_;
  std::uint64_t count_ = 0;
  double min_ = never;
  double max_ = -never;
};

}  // namespace weft
