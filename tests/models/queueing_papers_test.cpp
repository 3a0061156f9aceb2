// The expected moves are the papers' own, or worked out on paper where a config chose the numbers.
#include <gtest/gtest.h>

#include "models/every_engine.hpp"

namespace weft::test::queueing_papers {

RunResult run_case(const std::string& name) {
  return run_on_every_engine([&] { return bundled_config("papers/" + name); }, "queueing").front();
}

// The moves from one node to another, as "job@time job@time ...".
std::string moves(const RunResult& result, const std::string& arc) {
  std::string found;
  for (const std::string& line : result.lines()) {
    const std::size_t first = line.find(' ');
    const std::size_t last = line.rfind(' ');
    if (line.substr(first + 1, last - first - 1) != arc) continue;
    found += (found.empty() ? "" : " ") + line.substr(last + 1) + "@" + line.substr(0, first);
  }
  return found;
}

TEST(QueueingPapers, CarWashSendsTheMessagesOfTable2InOrder) {
  const RunResult result = run_case("misra-1986-car-wash");
  EXPECT_EQ(result.lines(),
            (Lines{"0 CW1 attendant idle",  "0 CW2 attendant idle",  "3 source attendant 1",
                   "3 attendant CW1 1",     "8 source attendant 2",  "8 attendant CW2 2",
                   "9 source attendant 3",  "11 CW1 sink 1",         "11 CW1 attendant idle",
                   "11 attendant CW1 3",    "14 source attendant 4", "16 source attendant 5",
                   "18 CW2 sink 2",         "18 CW2 attendant idle", "18 attendant CW2 4",
                   "19 CW1 sink 3",         "19 CW1 attendant idle", "19 attendant CW1 5",
                   "22 source attendant 6", "27 CW1 sink 5",         "27 CW1 attendant idle",
                   "27 attendant CW1 6",    "28 CW2 sink 4",         "28 CW2 attendant idle",
                   "35 CW1 sink 6",         "35 CW1 attendant idle"}));
  EXPECT_EQ(result.stop_reason(), "drained");
  EXPECT_DOUBLE_EQ(result.number("results.nodes.attendant.mean_jobs"), (2 + 4 + 3 + 5) / 35.0);
  EXPECT_DOUBLE_EQ(result.number("results.nodes.CW1.utilization"), 32 / 35.0);
  EXPECT_DOUBLE_EQ(result.number("results.nodes.sink.mean_response"), 66 / 6.0);
}

TEST(QueueingPapers, AssemblyLineGivesTable4) {
  const RunResult result = run_case("misra-1986-assembly-line");
  EXPECT_EQ(moves(result, "source A"), "1@5 2@7 3@30 4@32");
  EXPECT_EQ(moves(result, "A B"), "1@9 2@19 3@31 4@37");
  EXPECT_EQ(moves(result, "B C"), "1@21 2@36 3@38 4@45");
  EXPECT_EQ(moves(result, "C sink"), "1@23 2@39 3@40 4@49");
}

TEST(QueueingPapers, Job4LeavesTheComputerSystemAt45) {
  const RunResult result = run_case("misra-1986-computer-system");
  EXPECT_EQ(moves(result, "B Proc1"), "1@4 3@14 5@24");
  EXPECT_EQ(moves(result, "B Proc2"), "2@9 4@19");
  EXPECT_EQ(moves(result, "M sink"), "1@9 3@19 2@27 5@29 4@45");
}

TEST(QueueingPapers, EveryJobGoesRoundTheLoopTwice) {
  const RunResult result = run_case("misra-1986-loop");
  EXPECT_EQ(moves(result, "B2 M1"), "1@4 2@9 3@17");
  EXPECT_EQ(moves(result, "B2 sink"), "1@8 2@15 3@23");
  EXPECT_EQ(result.stop_reason(), "drained");
}

TEST(QueueingPapers, MessageAtTheAlarmsOwnTimeSilencesIt) {
  EXPECT_EQ(run_case("misra-1986-alarm-clock").lines(), Lines{"10 A B 1"});
}

TEST(QueueingPapers, SilentBranchDoesNotStarveTheMerge) {
  const RunResult result = run_case("misra-1986-unused-branch");
  EXPECT_EQ(moves(result, "B Proc2"), "");
  EXPECT_EQ(moves(result, "N sink"), "1@4 2@6 3@8 4@13");
}

TEST(QueueingPapers, CyclicWaitDrains) {
  const RunResult result = run_case("misra-1986-cyclic-wait");
  EXPECT_EQ(moves(result, "z x"), "1@29 2@34");
  EXPECT_EQ(moves(result, "x sink"), "1@31 2@36");
  EXPECT_EQ(result.stop_reason(), "drained");
}

TEST(QueueingPapers, AcyclicNetworkWithAnUnusedLineFinishes) {
  EXPECT_EQ(moves(run_case("chandy-misra-1979-fig-3"), "PP2 PP3"), "1@55 2@105 3@155");
}

TEST(QueueingPapers, JobShopIsAPipeline) {
  const RunResult result = run_case("chandy-misra-1987-job-shop");
  EXPECT_EQ(moves(result, "W1 W2"), "1@3 2@4 3@7 4@8");
  EXPECT_EQ(moves(result, "W2 W3"), "1@6 2@9 3@12 4@15");
  EXPECT_EQ(moves(result, "W3 sink"), "1@7 2@13 3@14 4@17");
}

TEST(QueueingPapers, HighJobPreemptsTheLowOneInThePriorityLoop) {
  const RunResult result = run_case("chandy-misra-1987-priority-loop");
  ASSERT_GE(result.lines().size(), 8U);
  EXPECT_EQ(Lines(result.lines().begin(), result.lines().begin() + 8),
            (Lines{"2 W1 W0 2", "7 W0 W1 2", "9 W1 W0 2", "10 W0 W1 1", "12 W1 W0 1", "17 W0 W1 1",
                   "19 W1 W0 1", "20 W0 W1 2"}));
}

}  // namespace weft::test::queueing_papers
