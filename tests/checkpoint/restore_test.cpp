#include <gtest/gtest.h>

#include <cstdio>

#include "checkpoint/harbour.hpp"
#include "checkpoint/mended_checksums.hpp"
#include "job/job.hpp"
#include "support/paths.hpp"
#include "support/refusal.hpp"
#include "support/temp_folder.hpp"

namespace weft::test {
namespace {

class Format : public testing::Test {
 protected:
  // Why these bytes cannot be resumed, or "accepted".
  std::string refusal(const std::string& bytes) const {
    std::remove(folder_.path("run.ckpt").c_str());  // rewriting a file would wait for the disk
    const std::string path = folder_.write("run.ckpt", bytes);
    return refusal_of([&] { job_.run_and_write({}, {}, path); });
  }
  // The same for the good file, with the last `old_text` in it replaced and the checksums mended.
  std::string refusal(const std::string& old_text, const std::string& new_text) const {
    std::string bytes = good_;
    bytes.replace(bytes.rfind(old_text), old_text.size(), new_text);
    return refusal(with_mended_checksums(bytes));
  }

  const std::string good_ = read_file(source_path("tests/checkpoint/version_1/harbour.ckpt"));
  TempFolder folder_;
  harbour::Harbour model_;
  const detail::Job job_{
      read_config(detail::Document::from_text(
          "config",
          R"({"model": {"ports": 6}, "seed": 7, "end_time": 11, "engine": "sequential"})")),
      model_};
};

TEST_F(Format, EveryTruncationAndEveryChangedByteIsRefused) {
  ASSERT_EQ(refusal(good_), "accepted");
  for (std::size_t at = 0; at < good_.size(); ++at) {
    ASSERT_NE(refusal(good_.substr(0, at)).find("is truncated"), std::string::npos) << at;
    std::string damaged = good_;
    damaged[at] = static_cast<char>(damaged[at] ^ (1 << at % 8));
    const char* cause = at < 8 ? "is not a Weft checkpoint" : "is damaged";
    ASSERT_NE(refusal(damaged).find(cause), std::string::npos) << at;
  }
  EXPECT_NE(refusal(good_ + "\n").find("something follows its end"), std::string::npos);
}

TEST_F(Format, RecordsAreCheckedBehindTheChecksums) {
  ASSERT_TRUE(with_mended_checksums(good_) == good_);
  std::string refusals;
  for (std::size_t at = 12; at < good_.size(); ++at) {
    std::string damaged = good_;
    damaged[at] = static_cast<char>(damaged[at] ^ (at % 3 == 0 ? 0x01 : 0xc0));
    refusals += refusal_of<RunError>([&] { refusals += refusal(with_mended_checksums(damaged)); });
  }
  for (const char* cause :
       {"header is malformed", "record is malformed", "does not exist", "an object is there twice",
        "event's time is wrong", "has no type", "sender is wrong", "does not match the fields"}) {
    EXPECT_NE(refusals.find(cause), std::string::npos) << cause;
  }
}

TEST_F(Format, AnotherFieldListIsRefused) {
  EXPECT_NE(refusal("voyages: i32", "voyages: u32")
                .find("the fields of harbour::Ship were {voyages: u32, cargo: text}, but now they "
                      "are {voyages: i32, cargo: text}"),
            std::string::npos);
  EXPECT_NE(refusal("recent: [", "latest: [").find("the fields of harbour::Books were"),
            std::string::npos);
}

}  // namespace
}  // namespace weft::test
