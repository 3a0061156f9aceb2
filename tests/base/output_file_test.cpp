#include "base/output_file.hpp"

#include <gtest/gtest.h>

#include "support/temp_folder.hpp"

namespace weft::detail {

TEST(OutputFile, NothingChangesUntilTheFirstFlush) {
  const test::TempFolder folder;
  OutputFile(folder.write("old", "contents")).append("x");
  OutputFile(folder.path("new")).append("x");
  EXPECT_EQ(folder.read("old"), "contents");
  EXPECT_FALSE(folder.has("new"));
}

TEST(OutputFile, WritingGoesOnAfterTheBytesKept) {
  const test::TempFolder folder;
  OutputFile file(folder.write("lines", "one\nstale\n"), 4);
  file.append("two\n");
  file.close();
  EXPECT_EQ(folder.read("lines"), "one\ntwo\n");
}

}  // namespace weft::detail
