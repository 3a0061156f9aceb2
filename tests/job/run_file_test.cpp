#include "job/run_file.hpp"

#include <gtest/gtest.h>

#include "support/temp_folder.hpp"

namespace weft::detail {

// Each block is one image of the process, which ends without writing what it has buffered.
TEST(RunFile, RestartsNeitherRepeatNorLoseBytesEvenIfOneNeverOpensTheFile) {
  const test::TempFolder folder;
  RunStatus status;
  {
    RunFile file(folder.path("a"), "a", &status);
    file.append("one two ");
    file.flush();
    file.append("three ");
  }
  {
    RunFile other(folder.path("b"), "b", &status);
    other.append("other");
    other.close();
  }
  {
    RunFile file(folder.path("a"), "a", &status);
    file.append("one ");
    file.sync();
  }
  EXPECT_EQ(folder.read("a"), "one two ");

  RunFile file(folder.path("a"), "a", &status, 4);
  file.append("two three ");
  file.close();
  EXPECT_EQ(folder.read("a"), "one two three ");
  EXPECT_EQ(folder.read("b"), "other");
}

}  // namespace weft::detail
