#include "study/sweep_tables.hpp"

#include <gtest/gtest.h>

namespace weft::sweep_tables_test {

TEST(SweepTables, TextStaysTextAndNumbersStayNumbers) {
  EXPECT_EQ(detail::csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(detail::csv_field(" @a,\"b\""), "\"' @a,\"\"b\"\"\"");
  EXPECT_EQ(detail::csv_field("a-b"), "a-b");
  EXPECT_EQ(detail::csv_field(-2.5), "-2.5");
}

}  // namespace weft::sweep_tables_test
