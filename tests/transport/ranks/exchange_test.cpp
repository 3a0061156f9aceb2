#include "transport/ranks/exchange.hpp"

#include <gtest/gtest.h>

#include <array>

#include "support/memory_ranks.hpp"

namespace weft::test {

TEST(Exchange, DeliversMoreThanOneMeetingHolds) {
  const auto errors = on_ranks(3, [](detail::ProcessGroup& group) {
    using Item = std::array<std::uint64_t, 128>;
    const std::uint64_t each = group.note_quota() / sizeof(Item);
    std::vector<std::uint64_t> next(3);
    detail::Exchange<Item> exchange(group, [&](const Item& item) {
      EXPECT_EQ(item[1], next[item[0]]++);
      EXPECT_EQ(item[2], group.rank());
    });
    for (std::uint64_t i = 0; i < each * group.rank(); ++i) {
      for (detail::Rank to = 0; to < 3; ++to) exchange.send(to, {group.rank(), i, to});
    }
    exchange.finish();
    EXPECT_EQ(next, (std::vector<std::uint64_t>{0, each, 2 * each}));
  });
  EXPECT_EQ(errors, std::vector<std::string>(3));
}

}  // namespace weft::test
