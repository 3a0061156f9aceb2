#include <gtest/gtest.h>

#include <algorithm>

#include <weft/text_file.hpp>

#include "circuit/circuit.hpp"
#include "models/every_engine.hpp"
#include "models/input_fault.hpp"
#include "support/paths.hpp"
#include "support/temp_folder.hpp"

namespace weft::test {
namespace {

Lines lines_of_file(const std::string& path) {
  TextFile file(path);
  Lines lines;
  for (std::string_view line; file.next_line(line);) lines.emplace_back(line);
  return lines;
}

class CircuitTest : public testing::Test {
 protected:
  Simulation circuit(const std::string& netlist, const std::string& vectors) {
    Simulation simulation = bundled_config("circuit");
    simulation.set("model.netlist", folder_.write("n.bench", netlist));
    simulation.set("model.vectors", folder_.write("v.txt", vectors));
    simulation.on_warning([this](std::string_view text) { warnings_.emplace_back(text); });
    return simulation;
  }

  Lines print(const std::string& netlist, const std::string& vectors) {
    return run_on_every_engine([&] { return circuit(netlist, vectors); }, "circuit")[0].lines();
  }

  TempFolder folder_;
  Lines warnings_;
};

TEST_F(CircuitTest, BundledMultiplierMultiplies) {
  const auto results = run_on_every_engine(
      [] { return std::move(bundled_config("circuit").set("model.cycles", 12)); }, "circuit");
  EXPECT_GT(total_rollbacks(results), 0);
  ASSERT_EQ(results[0].lines().size(), 12U);
  std::uint64_t largest = 0;
  for (const std::string& line : results[0].lines()) {
    const auto number = [&](int at, int bits) { return std::stoull(line.substr(at, bits), {}, 2); };
    EXPECT_EQ(number(0, 16) * number(16, 16), number(32, 32)) << line;
    largest = std::max<std::uint64_t>(largest, number(32, 32));
  }
  EXPECT_GT(largest, 1U << 28);
}

TEST_F(CircuitTest, GatesFollowTheirTruthTables) {
  std::string netlist = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(a)\n";
  for (const char* gate : {"AND", "NAND", "OR", "NOR", "XOR", "XNOR"}) {
    netlist += fmt::format("OUTPUT({0})\n{0} = {0}(a, b, c)\n", gate);
  }
  netlist += "OUTPUT(twice)\ntwice = XOR(a, a, b)\nOUTPUT(mux)\nmux = LUT 0xCA (a, b, c)\n";
  EXPECT_EQ(print(netlist, "111\n000\n100\n011\n110\n001\n"),
            (Lines{"110101011", "001010100", "101101001", "001100111", "101100111", "001101000"}));
}

constexpr const char* two_bit_counter =
    "INPUT(on)\nOUTPUT(q1)\nOUTPUT(q0)\nq0 = DFF(d0)\nq1 = DFF(d1)\n"
    "off = NOT(on)\nd0 = XNOR(q0, off)\ncarry = AND(q0, on)\nd1 = XOR(q1, carry)\n";

TEST_F(CircuitTest, FlipFlopsStartAtZeroAndLatchAfterTheLineIsPrinted) {
  const Lines counts{"00", "01", "10", "10", "11", "00"};
  const char* vectors = "1\n1\n0\n1\n1\n1\n";
  EXPECT_EQ(print(two_bit_counter, vectors), counts);
  Simulation inexact = circuit(two_bit_counter, vectors);
  inexact.set("model.gate_delay", 0.1).set("model.clock_period", 0.7);
  EXPECT_EQ(run_sequential(std::move(inexact), "circuit").lines(), counts);
  EXPECT_EQ(warnings_, Lines{});
}

TEST_F(CircuitTest, CircuitWithoutInputsRunsItsCyclesAndDrains) {
  Simulation simulation = bundled_config("circuit");
  simulation.set("model.netlist", folder_.write("t", "OUTPUT(q)\nq = DFF(d)\nd = NOT(q)"));
  const RunResult result = simulation.set("model.cycles", 3).run<models::Circuit>();
  EXPECT_EQ(result.lines(), (Lines{"0", "1", "0"}));
  EXPECT_EQ(result.stop_reason(), "drained");
}

// Each stage's two inputs change at one instant. A gate that sent each passing value would double
// the events at every stage.
TEST_F(CircuitTest, ZeroWidthGlitchesAreNotSent) {
  std::string netlist = "INPUT(n0)\nOUTPUT(n12)\n";
  for (int i = 0; i < 12; ++i) {
    netlist +=
        fmt::format("a{0} = BUF(n{0})\nb{0} = BUF(n{0})\nn{1} = XOR(a{0}, b{0})\n", i, i + 1);
  }
  const RunResult result = run_sequential(circuit(netlist, "1\n"), "circuit");
  EXPECT_EQ(result.lines(), Lines{"0"});
  // The input's wake, two buffers, two inputs and a wake at the first XOR, and the sample.
  EXPECT_EQ(result.number("statistics.events_committed"), 7);
}

TEST_F(CircuitTest, ShortClockPeriodWarnsAndSamplesUnsettledLogic) {
  Simulation simulation = circuit("INPUT(a)\nOUTPUT(c)\nb = BUF(a)\nc = BUF(b)", "1\n1\n");
  EXPECT_EQ(simulation.set("model.clock_period", 3).run<models::Circuit>().lines(),
            (Lines{"0", "1"}));
  EXPECT_EQ(warnings_, Lines{"the logic may not settle in a clock_period of 3; it needs 4"});
}

TEST_F(CircuitTest, MoreCyclesThanVectorsAreRefused) {
  Simulation simulation = circuit(two_bit_counter, "1\n1\n");
  EXPECT_TRUE(is_refused([&] { simulation.set("model.cycles", 3).run<models::Circuit>(); },
                         "more than the 2 vectors"));
}

TEST_F(CircuitTest, PublishedCircuitsPrintTheirExpectedLines) {
  const std::string folder = shared_path("data/circuits/");
  if (folder.empty()) GTEST_SKIP() << "the ISCAS circuits are absent";
  for (const char* name :
       {"c17", "c432", "c432_crlf", "c6288", "c880", "c880_lowercase", "cma152a_lut_crlf", "s1196",
        "s27", "s27_crlf_nonewline", "s38584", "s400", "s5378", "s9234", "s9234tc_BUF"}) {
    const std::string stem = folder + name;
    for (const char* engine : {"sequential", "time-warp"}) {
      Simulation simulation = circuit(read_file(stem + ".bench"), read_file(stem + ".vectors"));
      simulation.set("engine", engine).set("threads", 2);
      EXPECT_EQ(simulation.run<models::Circuit>().lines(), lines_of_file(stem + ".expected"))
          << name << " on " << engine;
    }
  }
  ASSERT_EQ(warnings_.size(), 2U);
  EXPECT_NE(warnings_[0].find("nothing drives net Phi1H"), std::string::npos);

  Simulation cut_off = circuit(read_file(folder + "s13207_incomplete.bench"), "");
  EXPECT_TRUE(is_refused([&] { cut_off.run<models::Circuit>(); }, "n.bench:2332: "));
}

}  // namespace
}  // namespace weft::test
