#include "transport/ranks/process_group.hpp"

#include <gtest/gtest.h>

#include "support/memory_ranks.hpp"

namespace weft::test {

TEST(ProcessGroup, MessagesOfAnySizeArriveWhole) {
  const auto errors = on_ranks(2, [](detail::ProcessGroup& group) {
    for (const std::size_t size : {0, 1, 3978, 3979, 3980, 7975, 100'000}) {
      std::string own(size, '\0');
      for (std::size_t i = 0; i < size; ++i) own[i] = static_cast<char>(i % 251);
      const auto append = [](std::string& all, const std::string& next) { all += next; };
      EXPECT_TRUE(group.combine(own, append) == own + own) << size;
    }
  });
  EXPECT_EQ(errors, std::vector<std::string>(2));
}

TEST(ProcessGroup, FailureAtAnyPointOfAnyRankReachesAll) {
  for (detail::Rank failing = 0; failing < 3; ++failing) {
    for (int after = 0; after <= 2; ++after) {
      const auto errors = on_ranks(3, [&](detail::ProcessGroup& group) {
        for (int meetings = 0; meetings <= 2; ++meetings) {
          if (group.rank() >= failing && meetings == after) {
            throw InputError(std::to_string(group.rank()));
          }
          if (meetings < 2) group.meet();
        }
      });
      EXPECT_EQ(errors, std::vector<std::string>(3, fmt::format("bad input: {}", failing)));
    }
  }
}

}  // namespace weft::test
