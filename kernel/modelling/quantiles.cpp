#include <weft/statistics.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "modelling/quantile_bins.hpp"

namespace weft {

void Quantiles::add(double sample) {
  if (!std::isfinite(sample)) throw RunError("Quantiles take finite samples only");
  ++bins_[detail::quantile_bin_of(sample)];
  ++count_;
  min_ = std::min(min_, sample + 0.0);
  max_ = std::max(max_, sample + 0.0);
}

double Quantiles::quantile(double share) const {
  if (!(share >= 0 && share <= 1)) {
    throw RunError(fmt::format("quantile() takes a share from 0 to 1, not {}", share));
  }
  return detail::quantile_of(bins_, count_, min_, max_, share);
}

}  // namespace weft
