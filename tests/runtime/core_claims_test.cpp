#include "runtime/core_claims.hpp"

#include <gtest/gtest.h>

#include <set>

namespace weft::test::core_claims {

int allowed_cores() {
  cpu_set_t allowed;
  EXPECT_EQ(sched_getaffinity(0, sizeof allowed, &allowed), 0);
  return CPU_COUNT(&allowed);
}

TEST(CoreClaims, EachClaimGetsANewCoreWhileAnyIsLeftAndPinsNothing) {
  const int cores = allowed_cores();
  detail::CoreClaims claims;
  std::set<int> claimed;
  for (int i = 0; i < cores; ++i) EXPECT_TRUE(claimed.insert(claims.claim()).second);
  EXPECT_TRUE(claimed.contains(claims.claim()));
  EXPECT_EQ(allowed_cores(), cores);
}

}  // namespace weft::test::core_claims
