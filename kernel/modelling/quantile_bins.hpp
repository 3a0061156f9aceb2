// The bins of Quantiles. A sample is rounded to 7 significant bits, and its bin is the sign, the
// exponent and those bits. That takes no logarithm, so every machine chooses the same bin.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace weft::detail {

inline constexpr int bits_dropped_from_sample = 46;

// Bins are in the order of their samples.
inline std::int32_t quantile_bin_of(double sample) {
  constexpr std::uint64_t half = std::uint64_t{1} << (bits_dropped_from_sample - 1);
  const auto bin = static_cast<std::int32_t>(
      (std::bit_cast<std::uint64_t>(std::abs(sample)) + half) >> bits_dropped_from_sample);
  return sample < 0 ? -bin : bin;
}

// The least sample that `share` of all are at or below, as its bin has it. `bins` maps each bin to
// its count.
template <class Bins>
double quantile_of(const Bins& bins, std::uint64_t count, double min, double max, double share) {
  if (count == 0) return std::numeric_limits<double>::quiet_NaN();
  // 0.07 * 100 is a little over 7.
  const double rank = std::ceil(share * static_cast<double>(count) * (1 - 0x1p-50));
  if (rank <= 1) return min;
  if (rank >= static_cast<double>(count)) return max;
  std::uint64_t passed = 0;
  for (const auto& [bin, samples] : bins) {
    passed += samples;
    if (static_cast<double>(passed) < rank) continue;
    const auto size = std::bit_cast<double>(static_cast<std::uint64_t>(std::abs(std::int64_t{bin}))
                                            << bits_dropped_from_sample);
    return std::clamp(bin < 0 ? -size : size, min, max);
  }
  return max;
}

}  // namespace weft::detail
