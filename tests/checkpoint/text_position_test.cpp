#include "checkpoint/text_position.hpp"

#include <gtest/gtest.h>

namespace weft::test {

TEST(Checksum, IsTheStandardCrc32InAnyPieces) {
  detail::TextPosition position;
  position.pass("1234");
  position.pass("56789");
  EXPECT_EQ(position.crc, 0xcbf43926);
}

}  // namespace weft::test
