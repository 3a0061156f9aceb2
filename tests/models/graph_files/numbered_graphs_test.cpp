#include <gtest/gtest.h>

#include "models/graph_files/reading.hpp"

namespace weft::models::epidemic {
namespace {

TEST(MatrixMarket, SparseAndDenseFormsGiveTheSameGraph) {
  for (const char* text : {
           "%%MatrixMarket matrix coordinate real general\n% c\n3 3 2\n2 1 .5\n3 2 1\n",
           "%%MatrixMarket matrix array real general\n3 3\n0\n1\n0\n0\n0\n.5\n0\n0\n0\n",
           "%%MatrixMarket matrix array integer symmetric\n3 3\n0\n1\n0\n0\n1\n0\n",
           "%%MatrixMarket matrix array real skew-symmetric\n3 3\n-1\n0\n1\n",
       }) {
    EXPECT_EQ(contacts_in(text), "1>2 2>3 3>") << text;
  }
}

TEST(MatrixMarket, ARectangleHasTwoSetsOfPeople) {
  EXPECT_EQ(contacts_in("%%MatrixMarket matrix\n2 3 2\n1 1\n2 3\n"), "1>3 2>5 3> 4> 5>");
}

TEST(MatrixMarket, FaultsAreRefusedByLine) {
  expect_refusals({
      {"%%MatrixMarket matrix\n3 3 2\n2 1\n", "g.csv:2: promises 2 entries, but 1 follow"},
      {"%%MatrixMarket matrix\n3 3 1\n4 1\n", "g.csv:3: column 1 should be a whole number"},
      {"%%MatrixMarket matrix\n999999999 999999999 0\n", "g.csv:2: column 1 should be"},
      {"%%MatrixMarket matrix array\n1 1\n0\n1\n", "g.csv:2: promises 1 entries, but 2 follow"},
      {"%%MatrixMarket matrix array\n1 1\nx\n", "g.csv:3: 'x' is not a number"},
  });
}

TEST(Konect, TheColumnsOfABipartiteFileAreDifferentPeople) {
  EXPECT_EQ(contacts_in("% bip unweighted\n% 4 3 2\n1 1\n2 1\n2 2\n3 2\n"), "1>4 2>4,5 3>5 4> 5>");
}

TEST(Konect, WeightsAndTimesNeedNoChoiceOfColumns) {
  const Population population = graph_in("% asym positive\n% 2 3 3\n1 2\t3 900 \n1 3 2\n");
  EXPECT_EQ(population.graph.contacts(), 2U);
  EXPECT_TRUE(population.warnings.empty());
  EXPECT_EQ(graph_in("% sym unweighted\n% 9 3 3\n1 2\n").warnings.at(0),
            "g.csv:2: promises 9 edges, but 1 follow; is the file cut off?");
}

}  // namespace
}  // namespace weft::models::epidemic
