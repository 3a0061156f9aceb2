#include "base/output_file.hpp"

#include <gtest/gtest.h>

#include "support/refusal.hpp"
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

TEST(OutputFile, AFileHasOneWriterAtATimeAndADeviceAnyNumber) {
  const test::TempFolder folder;
  const std::string path = folder.path("lines");
  const auto attempt = [](const std::string& name) {
    return test::refusal_of([&] { const OutputFile second(name); });
  };
  OutputFile first(path);
  EXPECT_EQ(attempt(path), path + ": another run is writing to this file");
  first.append("one\n");
  first.close();
  EXPECT_EQ(attempt(path), "accepted");
  EXPECT_EQ(folder.read("lines"), "one\n");

  const OutputFile device("/dev/null");
  EXPECT_EQ(attempt("/dev/null"), "accepted");
}

}  // namespace weft::detail
