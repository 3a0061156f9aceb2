#include "core/envelope.hpp"

#include <gtest/gtest.h>

namespace weft::test::envelope {

// GVT can be the key before an event's, and a partition that frees memory undoes all after GVT.
TEST(Envelope, TheKeyAfterTheKeyBeforeAnEventIsItsOwn) {
  for (const ObjectId sender : {0, 11}) {
    for (const std::uint32_t sequence : {0, 3}) {
      const detail::EventKey key{
          .time = 0.9, .send_time = 0.6, .sender = sender, .sequence = sequence};
      EXPECT_TRUE(detail::key_before(key) < key);
      EXPECT_TRUE(detail::key_after(detail::key_before(key)) == key) << sender << " " << sequence;
    }
  }
}

}  // namespace weft::test::envelope
