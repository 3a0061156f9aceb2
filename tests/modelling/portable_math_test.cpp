#include "modelling/portable_math.hpp"

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include <weft/random.hpp>
#include <weft/types.hpp>

namespace weft::portable_math_test {

namespace portable = detail::portable;

double last_places_apart(double value, long double exact) {
  const double nearest = std::abs(static_cast<double>(exact));
  return static_cast<double>(std::abs(value - exact) / (std::nextafter(nearest, never) - nearest));
}

TEST(PortableMath, AgreesWithLongDoubleOverTheWholeRange) {
  Random random(1);
  double worst_log = 0;
  double worst_exp = 0;
  double worst_log1p = 0;
  for (int i = 0; i < 100'000; ++i) {
    const bool wide = i % 2 == 0;
    const long double x = wide ? random.uniform(-744, 709) : random.uniform(-1, 1);
    const auto power = static_cast<double>(std::exp(x));
    const double small = -std::exp(random.uniform(-50, 0));
    worst_exp = std::max(worst_exp, last_places_apart(portable::exp(x), std::exp(x)));
    worst_log = std::max(worst_log, last_places_apart(portable::log(power), logl(power)));
    worst_log1p = std::max(worst_log1p, last_places_apart(portable::log1p(small), log1pl(small)));
  }
  EXPECT_LT(worst_log, 2);
  EXPECT_LT(worst_exp, 2);
  EXPECT_LT(worst_log1p, 4);
}

TEST(PortableMath, SpecialValuesFollowIeee) {
  EXPECT_EQ(portable::log(1), 0);
  EXPECT_EQ(portable::log(0), -never);
  EXPECT_EQ(portable::log(never), never);
  EXPECT_TRUE(std::isnan(portable::log(-1)));
  EXPECT_EQ(portable::log1p(-1), -never);
  EXPECT_EQ(portable::exp(0), 1);
  EXPECT_EQ(portable::exp(-never), 0);
  EXPECT_EQ(portable::exp(709.9), never);
  EXPECT_TRUE(std::isnan(portable::exp(std::nan(""))));
}

}  // namespace weft::portable_math_test
