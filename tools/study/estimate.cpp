#include "study/estimate.hpp"

#include <array>
#include <cmath>

namespace weft::detail {
namespace {

// The 97.5% point of Student's t, to three digits. A fraction of a degree of freedom is dropped.
double student_t(double freedom) {
  constexpr std::array few = {12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262};
  const double whole = std::fmax(std::floor(freedom + 1e-9), 1);
  if (whole <= few.size()) return few[static_cast<std::size_t>(whole) - 1];
  return 1.95996 + (2.37227 + (2.8225 + 2.556 / whole) / whole) / whole;  // Fisher's expansion
}

double variance_of_mean(const Tally& samples) {
  return samples.variance() / static_cast<double>(samples.count());
}

double freedom_of(const Tally& samples) { return static_cast<double>(samples.count() - 1); }

}  // namespace

double margin_of(const Tally& samples) {
  if (samples.count() < 2) return 0;
  return student_t(freedom_of(samples)) * std::sqrt(variance_of_mean(samples));
}

bool differ_beyond_noise(const Tally& a, const Tally& b) {
  if (a.count() < 2 || b.count() < 2) return false;
  const double u = variance_of_mean(a);
  const double v = variance_of_mean(b);
  if (u + v == 0) return a.mean() != b.mean();
  const double freedom = (u + v) * (u + v) / (u * u / freedom_of(a) + v * v / freedom_of(b));
  return std::abs(a.mean() - b.mean()) > student_t(freedom) * std::sqrt(u + v);
}

}  // namespace weft::detail
