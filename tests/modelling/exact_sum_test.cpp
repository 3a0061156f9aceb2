#include "modelling/exact_sum.hpp"

#include <algorithm>
#include <bit>
#include <cfloat>
#include <cmath>
#include <initializer_list>
#include <vector>

#include <gtest/gtest.h>

#include <weft/random.hpp>
#include <weft/types.hpp>

namespace weft::exact_sum_test {

using detail::ExactSum;

template <class Number>
ExactSum sum_of(std::initializer_list<Number> terms) {
  ExactSum sum;
  for (const Number term : terms) sum.add(term);
  return sum;
}

double any_finite(Random& random) {
  for (;;) {
    if (const auto x = std::bit_cast<double>(random()); std::isfinite(x)) return x;
  }
}

// The processor rounds a sum of two terms, and a * b + c, exactly once.
TEST(ExactSum, RoundsAsTheProcessorDoes) {
  Random random(1);
  for (int i = 0; i < 20'000; ++i) {
    const double a = any_finite(random);
    const double b = std::ldexp(a * random.uniform(-1, 1), -random.below(60));
    ASSERT_EQ(sum_of({a, b}).rounded(), a + b) << a << " " << b;

    const double x = random.normal();
    const double y = random.normal();
    const double z = random.normal();
    ExactSum sum = sum_of({z});
    sum.add_product(x, y);
    ASSERT_EQ(sum.rounded(), std::fma(x, y, z));
  }
}

TEST(ExactSum, TheSmallestTermBreaksATie) {
  EXPECT_EQ(sum_of({1.0, 0x1p-53}).rounded(), 1);
  EXPECT_EQ(sum_of({1.0, 0x1p-53, DBL_TRUE_MIN}).rounded(), 1 + 0x1p-52);
  EXPECT_EQ(sum_of({-1.0, -0x1p-53, -DBL_TRUE_MIN}).rounded(), -1 - 0x1p-52);
}

TEST(ExactSum, TermsOfEverySizeCancelInAnyOrderAndSplit) {
  Random random(2);
  std::vector<double> terms{DBL_TRUE_MIN};
  for (int i = 0; i < 100'000; ++i) {
    const double term = any_finite(random);
    terms.insert(terms.end(), {term, -term});
  }
  std::shuffle(terms.begin(), terms.end(), random);
  ExactSum halves[2];
  for (const double term : terms) halves[random.below(2)].add(term);
  halves[0].add(halves[1]);
  EXPECT_EQ(halves[0].rounded(), DBL_TRUE_MIN);
}

TEST(ExactSum, OnlyTheFinalSumCanOverflow) {
  EXPECT_EQ(sum_of({DBL_MAX, DBL_MAX, -DBL_MAX}).rounded(), DBL_MAX);
  EXPECT_EQ(sum_of({DBL_MAX, DBL_MAX}).rounded(), never);
  EXPECT_EQ(sum_of({1.0, -never}).rounded(), -never);
  EXPECT_TRUE(std::isnan(sum_of({never, -never}).rounded()));
}

TEST(ExactSum, IntegersStayWholeAcrossAllOf64Bits) {
  EXPECT_TRUE(sum_of({INT64_MAX, INT64_MAX, INT64_MIN}).whole() == INT64_MAX - 1);
  EXPECT_TRUE(sum_of({INT64_MIN, INT64_MIN, INT64_MAX, INT64_C(1)}).whole() == INT64_MIN);
  EXPECT_TRUE(sum_of({UINT64_MAX - 1, UINT64_C(1)}).whole() == UINT64_MAX);
  EXPECT_FALSE(sum_of({INT64_MIN, INT64_C(-1)}).whole());
  EXPECT_FALSE(sum_of({UINT64_MAX, UINT64_C(1)}).whole());
  EXPECT_EQ(sum_of({UINT64_MAX, UINT64_C(1)}).rounded(), 0x1p64);
  EXPECT_FALSE(sum_of({1.0}).whole());
}

}  // namespace weft::exact_sum_test
