#include "report/report.hpp"

#include <gtest/gtest.h>

namespace weft::detail {

TEST(Report, ProgressHasShareRateEfficiencyAndTimeLeft) {
  const Progress progress{25, 9'000'000, 10'000'000};
  EXPECT_EQ(progress_text({}, progress, 2, 100),
            "25%: time 25, 4.5M events/s, 90.0% efficiency, 6 s left");
  EXPECT_EQ(progress_text({}, progress, 2, never), "time 25, 4.5M events/s, 90.0% efficiency");
  EXPECT_EQ(progress_text({}, {}, 0, 100), "0%: time 0, 0 events/s, 100.0% efficiency");
}

TEST(Report, AResumedRunsPaceCountsOnlyWhatItHasDoneItself) {
  EXPECT_EQ(progress_text({90, 1000, 1000}, {91, 5000, 5000}, 2, 100),
            "91%: time 91, 2.0k events/s, 100.0% efficiency, 18 s left");
}

TEST(Report, WholeStatisticsAreIntegersAndAbsentOnesZero) {
  Outcome outcome;
  outcome.statistics.count("events_committed", 30'000'000'000'000'000);
  outcome.statistics.count("events_processed", 40'000'000'000'000'000);
  outcome.partitions.resize(2);
  outcome.partitions[1].count("rollbacks", 3);
  const Json::Value result = result_object(outcome, {}, {});
  const std::string text = result_text(result);
  EXPECT_TRUE(text.starts_with("{\n  \"format\": 1,\n  \"stop_reason\": \"drained\",\n")) << text;
  EXPECT_NE(text.find("\"events_committed\": 30000000000000000,"), std::string::npos) << text;
  EXPECT_EQ(result["statistics"]["efficiency"], 0.75);
  EXPECT_EQ(result["statistics"]["null_messages"], 0);
  EXPECT_EQ(result["statistics"]["partitions"][1]["rollbacks"], 3);
  EXPECT_GT(result["statistics"]["peak_memory_bytes"].asUInt64(), 0U);
}

}  // namespace weft::detail
