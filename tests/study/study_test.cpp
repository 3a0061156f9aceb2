#include "study/study.hpp"

#include <gtest/gtest.h>

#include "config/config.hpp"
#include "support/paths.hpp"

namespace weft::study_test {

TEST(Study, ThoseThatComeWithWeftHaveSoundSettings) {
  for (const std::string name : {"state-period", "gvt", "lookahead"}) {
    const detail::Study study =
        detail::read_study(test::source_path("config/studies/" + name + ".json"));
    for (const detail::Choice& choice : study.choices()) {
      EXPECT_EQ(detail::read_config(study.config_of(choice)).model_name, "phold");
    }
  }
}

TEST(Study, SeedsVaryLastAndAMeasureNeedsNoRepeats) {
  const detail::Study study = detail::read_study(test::source_path("config/studies/mm1-load.json"));
  EXPECT_EQ(study.repeats, 1U);
  EXPECT_EQ(study.choices().size(), 60U);
  EXPECT_EQ(detail::read_config(study.config_of(study.choices()[0])).settings.seed, 1U);
  EXPECT_EQ(detail::read_config(study.config_of(study.choices()[9])).settings.seed, 10U);
}

}  // namespace weft::study_test
