#include "core/probe.hpp"

#include <gtest/gtest.h>

namespace weft::test {

TEST(Probe, TheWorstRollbackSourceOutlastsThoseThatShareItsSlot) {
  detail::Probe probe(4);
  for (ObjectId other = 0; other < 1000; ++other) {
    probe.blame(other);
    probe.blame(7);
  }
  EXPECT_EQ(probe.rollback_sources()[3].object, 7U);
  EXPECT_LE(probe.rollback_sources()[3].rollbacks, 1001U);
}

}  // namespace weft::test
