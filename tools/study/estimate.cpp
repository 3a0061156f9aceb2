#include "study/estimate.hpp"

#include <cmath>

#include <boost/math/distributions/students_t.hpp>

namespace weft::detail {
namespace {

// The 97.5% point of Student's t distribution. Fewer than one degree of freedom counts as one.
double student_t(double freedom) {
  // By default Boost computes in long double, which differs between processors.
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  const boost::math::students_t_distribution<double, InDoubles> distribution(std::fmax(freedom, 1));
  return boost::math::quantile(distribution, 0.975);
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

bool differs_from_zero(const Tally& samples) {
  return samples.count() > 1 && std::abs(samples.mean()) > margin_of(samples);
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
