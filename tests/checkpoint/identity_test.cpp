#include "checkpoint/identity.hpp"

#include <gtest/gtest.h>

namespace weft::test {

TEST(Identity, NewParameterMattersOnlyIfItIsGiven) {
  const detail::Identity saved = {{"seed", "1"}, {"objects", "4"}};
  detail::Identity present = {{"seed", "1"}, {"objects", "4"}, {"model.tides", "2"}};
  Json::Value given;
  EXPECT_EQ(detail::mismatch(saved, present, given), "");
  given["tides"] = 2;
  EXPECT_EQ(detail::mismatch(saved, present, given),
            "was saved when model.tides was not set, but now it is 2");
  present["objects"] = "5";
  EXPECT_EQ(detail::mismatch(saved, present, {}),
            "was saved when the number of objects was 4, but now it is 5");
}

}  // namespace weft::test
