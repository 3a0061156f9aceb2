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

}  // namespace weft::study_test
