#include "circuit/netlist.hpp"

#include <gtest/gtest.h>

#include <fmt/format.h>

#include "circuit/wiring.hpp"
#include "models/input_fault.hpp"
#include "support/paths.hpp"

namespace weft::models::circuit {
namespace {

Netlist netlist_of(std::string text) {
  return read_netlist(TextFile::from_bytes("n.bench", std::move(text)));
}

// The outputs with every input at 0.
std::string resting_outputs(std::string text) {
  return Wiring(netlist_of(std::move(text))).first_line();
}

TEST(Netlist, FaultsAreRefusedByLineAndName) {
  const std::pair<const char*, const char*> cases[] = {
      {"y = NOT(a)\ny = BUF(a)", "n.bench:4: net y is driven twice; line 3"},
      {"a = NOT(y)", "n.bench:3: net a is driven twice; line 1"},
      {"y = MAJ(a, a, a)", "n.bench:3: net y has the unknown gate MAJ"},
      {"y = AND(a, z)\nz = NOT(y)", "n.bench:3: net y is on a loop with no flip-flop"},
      {"y = NOT(a, a)", "n.bench:3: net y has 2 inputs, but NOT takes at most 1"},
      {"y = AND()", "n.bench:3: net y has 0 inputs"},
      {"y = AND(a, a", "n.bench:3: ')' is missing"},
      {"y = AND(a,,a)", "n.bench:3: a net's name is missing"},
      {"y =", "n.bench:3: a gate is missing"},
      {"y", "n.bench:3: a name stands alone"},
      {"y = NOT(a) z = NOT(a)", "n.bench:3: unexpected text"},
      {"y = LUT 8 (a, a)", "n.bench:3: net y needs a table in hex"},
      {"y = LUT 0x18 (a, a)", "n.bench:3: the table of net y has more bits"},
      {"y = AND 0x8 (a, a)", "n.bench:3: expected '('"},
      {"y = DFFRSE(y, gnd, a, gnd, gnd)", "n.bench:3: net y is a DFFRSE that uses a"},
      {"WIRE(y)", "n.bench:3: expected INPUT, OUTPUT"},
      {"ab = gnd\nAB = vdd\ny = BUF(Ab)", "n.bench:5: nothing drives net Ab, which could mean"}};
  for (const auto& [text, message] : cases) {
    const std::string netlist = std::string("INPUT(a)\nOUTPUT(y)\n") + text;
    EXPECT_TRUE(test::is_refused([&] { netlist_of(netlist); }, message));
  }
  EXPECT_TRUE(test::is_refused([] { netlist_of(""); }, "n.bench: has no OUTPUT"));
  EXPECT_TRUE(test::is_refused([] { netlist_of("INPUT a\nOUTPUT(a)"); }, "n.bench:1: expected"));
}

TEST(Netlist, OtherFormatsAreRefusedByName) {
  const std::pair<const char*, const char*> cases[] = {
      {"// a = b\n`timescale 1ns/1ps\nmodule c17 (a, y);\ninput a;\nendmodule\n",
       "n.bench: is a Verilog file"},
      {"# c\n.model top\n.inputs a\n", "n.bench: is a BLIF file, and only .bench is read; convert"},
      {".i 2\n.o 1\n11 1\n", "is a PLA file"},
      {"aag 3 2 0 1 1\n", "is an AIGER file"},
      {"library ieee;\nentity top is\nend;\n", "is a VHDL file"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(test::is_refused([&] { netlist_of(bad.first); }, bad.second));
  }
  EXPECT_EQ(resting_outputs("Module 3 of the course\nOUTPUT(y)\ny = vdd\n"), "1");
  EXPECT_EQ(resting_outputs("Entity test\nOUTPUT(y);\ny = vdd;\n"), "1");
}

TEST(Netlist, AbcFlipFlopWithUnusedControlsIsAPlainOne) {
  const Netlist netlist = netlist_of(
      "INPUT(a)\nOUTPUT(q)\nq = DFFRSE( n, gnd, gnd, gnd, gnd )\nn = LUT 0x6 ( a, q )\n");
  const Net& q = netlist.nets[netlist.outputs[0]];
  EXPECT_EQ(q.driver, Driver::flip_flop);
  ASSERT_EQ(q.inputs.size(), 1U);
  EXPECT_EQ(netlist.nets[q.inputs[0]].name, "n");
  EXPECT_TRUE(netlist.warnings.empty());
}

TEST(Netlist, ConstantsAreGatesOrNetNames) {
  EXPECT_EQ(resting_outputs("OUTPUT(a)\nOUTPUT(b)\nOUTPUT(c)\nOUTPUT(d)\n"
                            "a = vdd\nb = GND\nc = AND(VDD, a)\nd = OR(gnd, b)"),
            "1010");
}

TEST(Netlist, FirstLutInputIsTheLowestBit) {
  EXPECT_EQ(resting_outputs("OUTPUT(a)\nOUTPUT(b)\nOUTPUT(c)\na = LUT 0x2 (vdd, gnd)\n"
                            "b = lut 0x2 (gnd, vdd)\nc = LUT 0x80 (vdd, vdd, vdd)"),
            "101");
}

TEST(Netlist, UndrivenNetIsHeldAtZeroWithAWarning) {
  const Netlist netlist = netlist_of("OUTPUT(y)\ny = NOT(Phi)");
  EXPECT_EQ(netlist.warnings,
            std::vector<std::string>{"n.bench:2: nothing drives net Phi, so it is held at 0"});
  EXPECT_EQ(Wiring(netlist).first_line(), "1");
}

TEST(Netlist, TitleQuotesOddBlanksAndLetterCaseChangeNothing) {
  const std::string text =
      "My adder\n\ninput ( \"a\" ) ;\nOUTPUT(Y) # it\ny\xC2\xA0=\tnor(a; A)\r\n";
  EXPECT_EQ(resting_outputs(text), "1");
  EXPECT_EQ(netlist_of(text).warnings.size(), 3U);
}

TEST(Netlist, LongChainWrittenBackwardsNeedsNoRecursion) {
  constexpr std::uint32_t length = 150'001;
  std::string text = fmt::format("INPUT(n0)\nOUTPUT(n{})\n", length);
  for (std::uint32_t i = length; i > 0; --i) text += fmt::format("n{} = NOT(n{})\n", i, i - 1);
  const Wiring wiring(netlist_of(text));
  EXPECT_EQ(wiring.depth(), length);
  EXPECT_EQ(wiring.first_line(), "1");
}

TEST(Netlist, FewWiresJoinTheHalvesOfARealCircuit) {
  const std::string path = test::shared_path("data/circuits/s38584.bench");
  if (path.empty()) GTEST_SKIP() << "the ISCAS circuits are absent";
  const Wiring wiring(read_netlist(TextFile(path)));
  const ObjectId half = wiring.probe() / 2;
  std::size_t wires = 0;
  std::size_t cut = 0;
  for (ObjectId id = 0; id < wiring.probe(); ++id) {
    for (const Wire& wire : wiring.parts()[id].wires) {
      ++wires;
      if ((id < half) != (wire.to < half)) ++cut;
    }
  }
  EXPECT_LT(cut, wires / 25);
}

}  // namespace
}  // namespace weft::models::circuit
