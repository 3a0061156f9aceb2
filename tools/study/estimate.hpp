#pragma once

#include <weft/statistics.hpp>

namespace weft::detail {

// Half the width of the 95% confidence interval of the samples' mean; 0 for fewer than two.
double margin_of(const Tally& samples);

// Whether the samples' 95% interval leaves out 0. One sample shows nothing.
bool differs_from_zero(const Tally& samples);

// Whether two means differ by Welch's test at the 5% level. One sample shows nothing.
bool differ_beyond_noise(const Tally& a, const Tally& b);

}  // namespace weft::detail
