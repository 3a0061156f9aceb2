#include "study/measurement.hpp"

#include <gtest/gtest.h>

#include "study/estimate.hpp"
#include "support/temp_folder.hpp"

namespace weft::measurement_test {

using detail::Measurement;
using Rows = std::vector<std::vector<double>>;

// A study of `y` against `model.x`, with a row of results for each value, by seed. A run whose
// result is `never` has failed.
struct Measured {
  Measured(const std::string& values, const Rows& rows)
      : study(detail::read_study(folder.write(
            "s.json", fmt::format(R"({{"base": {{}}, "vary": {{"model.x": {}}}, "seeds": {},
                                      "measure": ["y"]}})",
                                  values, rows[0].size())))) {
    for (const detail::Choice& choice : study.choices()) {
      const double y = rows[choice[0]][choice[1]];
      runs.push_back({choice, 1, y == never ? "failed" : "ok"});
      runs.back().result["results"]["y"] = y;
    }
  }

  test::TempFolder folder;
  detail::Study study;
  std::vector<detail::SweepRun> runs;
};

std::string finding(const std::string& values, const Rows& rows) {
  const Measured measured(values, rows);
  return Measurement(measured.study, measured.runs).headline();
}

TEST(Measurement, PairingShowsADifferenceThatTheSpreadOfTheSeedsHides) {
  const Measured measured("[1, 2]", {{10, 20, never, 30, 40}, {11, 22, 99, 31, 42}});
  const Measurement measurement(measured.study, measured.runs);
  const detail::MeasuredResult& result = measurement.results()[0];
  EXPECT_FALSE(detail::differ_beyond_noise(detail::tally_of(result.samples.at({0, 0})),
                                           detail::tally_of(result.samples.at({1, 0}))));
  ASSERT_EQ(result.comparisons.size(), 1U);
  EXPECT_EQ(result.comparisons[0].differences.count(), 4U);
  // 3.182 * sqrt(1/3) / sqrt(4) is 0.919.
  EXPECT_EQ(measurement.lines().back(),
            "model.x from 1 to 2: y changes by 1.5 ± 0.919 (exceeds the noise)");
}

TEST(Measurement, TheFindingGivesTheTrendOnlyIfItExceedsTheNoise) {
  EXPECT_EQ(finding("[2, 1]", {{3, 4, 5}, {1, 2, 3}}),
            "y rises with model.x, from 2 at 1 to 4 at 2");
  EXPECT_EQ(finding("[1, 2]", {{3, 4, 5}, {1, 2, 3}}),
            "y falls with model.x, from 4 at 1 to 2 at 2");
  EXPECT_EQ(finding("[1, 2, 3]", {{1, 2}, {5, 6}, {2, 3}}),
            "y rises and falls with model.x, from 1.5 at 1 to 5.5 at 2");
  EXPECT_EQ(finding(R"(["a", "b"])", {{3, 4}, {1, 2}}),
            "y depends on model.x, from 1.5 at b to 3.5 at a");
  EXPECT_EQ(finding("[1, 2]", {{1, 2, 3}, {3, 1, 4}}),
            "y differs with model.x only within the noise");
  EXPECT_EQ(finding("[1, 2]", {{1, 2}, {1, 2}}), "y does not change with model.x");
  EXPECT_EQ(finding("[1, 2]", {{1}, {9}}),
            "y differs with model.x, but one seed cannot show the noise");
  EXPECT_EQ(finding("[1]", {{1, 2, 3}}), "y is 2 ± 2.48");
}

TEST(Measurement, StepsWithinTheNoiseCanAddUpToATrend) {
  EXPECT_TRUE(finding("[1, 2, 3]", {{0, 0, 0}, {2, 0, 1}, {2, 2, 2}}).starts_with("y rises with"));
}

}  // namespace weft::measurement_test
