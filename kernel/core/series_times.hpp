#pragma once

#include <cmath>
#include <optional>

#include <weft/types.hpp>

#include "modelling/decimal.hpp"

namespace weft::detail {

// The times of a series: the positive multiples of its period, as they are on paper, so that the
// third multiple of 0.1 is 0.3.
class SeriesTimes {
 public:
  static constexpr double most_rows = 1e7;

  explicit SeriesTimes(Time every) : every_(every), decimal_(Decimal::of(every)) {}

  // Whether there are more than `most_rows` of them up to and including `time`.
  bool has_too_many_until(Time time) const { return multiple(most_rows + 1) <= time; }

  // The first that is later than `time`, which is not negative and has not too many until it.
  Time first_after(Time time) const {
    double count = std::floor(time / every_);
    while (multiple(count) <= time) ++count;
    return multiple(count);
  }

 private:
  Time multiple(double count) const {
    const bool is_exact = decimal_ && count * decimal_->digits < 0x1p53;
    return is_exact ? count * decimal_->digits / decimal_->scale : count * every_;
  }

  Time every_;
  std::optional<Decimal> decimal_;
};

}  // namespace weft::detail
