#include <weft/text_file.hpp>

#include <unistd.h>

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "support/refusal.hpp"
#include "support/temp_folder.hpp"

namespace weft::text_file_test {

using test::refusal_of;

std::string decoded(const std::string& bytes) {
  return std::string(TextFile::from_bytes("f", bytes).text());
}

template <class Unit>
std::string wide(std::basic_string_view<Unit> text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - i : i)));
    }
  }
  return bytes;
}

TEST(TextFile, EveryUnicodeEncodingGivesTheSameText) {
  const std::string text = "caf\u00E9 \u20AC\n\U0001F600 two\n";
  const std::u16string_view utf16 = u"\uFEFFcaf\u00E9 \u20AC\r\n\U0001F600 two\r\n";
  const std::u32string_view utf32 = U"\uFEFFcaf\u00E9 \u20AC\r\n\U0001F600 two\r\n";
  EXPECT_EQ(decoded(text), text);
  EXPECT_EQ(decoded("\uFEFF" + text), text);
  EXPECT_EQ(decoded("\uFEFF\uFEFF" + text), text);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decoded(wide(utf16, big_endian)), text);
    EXPECT_EQ(decoded(wide(utf16.substr(1), big_endian)), text);
    EXPECT_EQ(decoded(wide(utf32, big_endian)), text);
  }
}

TEST(TextFile, WhatIsNotUtf8IsWindows1252) {
  EXPECT_EQ(decoded("caf\xE9 \x80 \x93x\x94 \x9F"), "caf\u00E9 \u20AC \u201Cx\u201D \u0178");
  EXPECT_EQ(decoded("\xC0\xAF"), "\u00C0\u00AF");  // an overlong form
  EXPECT_EQ(decoded("x\xC3"), "x\u00C3");
}

TEST(TextFile, LinesEndWithLfCrlfOrCrAndTheLastNeedNotEnd) {
  TextFile file = TextFile::from_bytes("f", "a\r\n\rb\nc\x1A");
  std::vector<std::string_view> lines;
  for (std::string_view line; file.next_line(line);) lines.push_back(line);
  EXPECT_EQ(lines, (std::vector<std::string_view>{"a", "", "b", "c"}));
  EXPECT_EQ(refusal_of([&] { file.fail("bad"); }), "f:4: bad");
  EXPECT_EQ(refusal_of([&] { file.fail(0, "bad"); }), "f: bad");
}

TEST(TextFile, WhatIsNotTextIsRefusedWithItsLine) {
  const std::pair<std::string, std::string> cases[] = {
      {std::string("one line\rand another\0", 21),
       "f:2: is not a text file: it holds the byte 0x00"},
      {"\x1F\x8B\x08", "f: is a gzip file, not text; unpack it first"},
      {"PK\x03\x04..xl/workbook.xml",
       "f: is a spreadsheet (.xlsx, .xls or .ods), not text; save it as CSV"},
      {"\uFEFFa\n\xE9", "f:2: is marked as UTF-8, but is not valid UTF-8"},
      {wide<char16_t>(u"\uFEFFa\n", false) + "b", "f:2: ends in the middle of a UTF-16 character"},
      {wide<char16_t>(u"\uFEFF\xD800z", false), "f:1: is not valid UTF-16"},
  };
  for (const auto& each : cases) EXPECT_EQ(refusal_of([&] { decoded(each.first); }), each.second);
}

TEST(TextFile, AMissingFileAFolderAndAFileOverTheLimitAreRefused) {
  const test::TempFolder folder;
  const std::string file = folder.write("five", "12345");
  EXPECT_EQ(TextFile(file, 5).text(), "12345");
  EXPECT_EQ(refusal_of([&] { TextFile(file, 4); }), file + ": is larger than the limit of 4 bytes");
  EXPECT_EQ(refusal_of([&] { TextFile(folder.path()); }),
            folder.path() + ": is a folder, not a file");
  EXPECT_EQ(refusal_of([&] { TextFile(file + "x"); }),
            file + "x: cannot be read: No such file or directory");
  EXPECT_EQ(refusal_of([] { TextFile("/dev/zero"); }),
            "/dev/zero:1: is not a text file: it holds the byte 0x00");
}

TEST(TextFile, APipeIsReadUpToTheLimit) {
  for (const std::size_t limit : {3, 4}) {
    int ends[2];
    ASSERT_EQ(pipe(ends), 0);
    ASSERT_EQ(write(ends[1], "a\r\nb", 4), 4);
    close(ends[1]);
    const std::string path = "/dev/fd/" + std::to_string(ends[0]);
    EXPECT_EQ(refusal_of([&] { EXPECT_EQ(TextFile(path, limit).text(), "a\nb"); }),
              limit == 4 ? "accepted" : path + ": is larger than the limit of 3 bytes");
    close(ends[0]);
  }
}

}  // namespace weft::text_file_test
