#include "circuit/vectors.hpp"

#include <gtest/gtest.h>

#include "models/input_fault.hpp"

namespace weft::models::circuit {
namespace {

Vectors vectors_of(std::string text) {
  return read_vectors(TextFile::from_bytes("v.txt", std::move(text)), {"a", "b", "c"});
}

TEST(Vectors, EveryUsualFormGivesTheSameBits) {
  const std::vector<bool> bits{false, true, true, true, false, false};
  for (const char* text :
       {"011\n100\n", "011\r100", "# two\n\n011 # one\n 100 \n\n", "0 1 1\n1\t0\t0",
        "A;B;C\n\"0\";\"1\";\"1\"\n1;0;0\n;;", "Test vectors, 2 of them\n011\n100",
        "Set 1, for a and b\n011\n100", "c,a,b\n1,0,1\n0,1,0", "0.0,1.0,1.00\n1.0,0,0.0",
        "sep=;\n0;1;1\n1;0;0", "#0,0,0\n# STOP!\n011\n100"}) {
    EXPECT_EQ(vectors_of(text).bits, bits) << text;
  }
}

TEST(Vectors, FaultsAreRefusedByFileAndLine) {
  const std::pair<const char*, const char*> cases[] = {
      {"011\n\n10\n", "v.txt:3: has 2 bits, but the netlist has 3 inputs"},
      {"0110\n", "v.txt:1: has 4 bits"},
      {"011\n012\n", "v.txt:2: '2' in column 3 is not 0 or 1"},
      {"011\n0é1\n", "v.txt:2: 'é' in column 2"},
      {"xxx\n011\n", "v.txt:1: 'x' in column 1"},
      {"LHH\n011\n", "v.txt:1: 'L' in column 1"},
      {"011\nthe end\n", "v.txt:2: 't' in column 1"},
      {"c,b,b\n0,1,1\n", "v.txt:1: a header must name every input once"},
      {"0,1,1\n1.01,0\n", "v.txt:2: '.' in column 2"},
      {"0,1,1\n10.0,0\n", "v.txt:2: '.' in column 3"},
      {"c,b,a,remarks\n0,1,1,\n", "v.txt:1: a header must name every input"},
      {"about 0,1,1\n1,0,0\n", "v.txt:1: 'a' in column 1"},
      {"011 checked\n100\n", "v.txt:1: 'c' in column 5"},
      {"0,1,1\n#N/A,0,0\n", "v.txt:2: has a spreadsheet's error"},
      {"#DIV/0!;1;1\n1;0;0\n", "v.txt:1: has a spreadsheet's error"},
      {"\n# none\n", "v.txt: has no line of 0s and 1s"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(test::is_refused([&] { vectors_of(bad.first); }, bad.second));
  }
}

}  // namespace
}  // namespace weft::models::circuit
