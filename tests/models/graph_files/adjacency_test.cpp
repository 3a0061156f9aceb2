#include <gtest/gtest.h>

#include "models/graph_files/reading.hpp"

namespace weft::models::epidemic {
namespace {

TEST(AdjacencyMatrix, LabelsOnBothSidesLeaveNoDoubt) {
  for (const char* text : {
           ",al,bo,cy\nal,0,1,0\nbo,1,0,1\ncy,0,1,0\n",
           "\"al\" \"bo\" \"cy\"\n\"al\" NA 1 0\n\"bo\" 1 NA 1\n\"cy\" 0 1 NA\n",
           "who;cy;al;bo\nal;;;0,5\nbo;2\ncy\n",
           "Club\n,al,bo,cy\nal,FALSE,TRUE,FALSE\nbo,TRUE,FALSE,TRUE\ncy,FALSE,TRUE,FALSE\n",
       }) {
    EXPECT_EQ(contacts_in(text), "al>bo bo>cy cy>") << text;
  }
  EXPECT_EQ(contacts_in(",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n"), "0>1 1>2 2>");
}

TEST(AdjacencyMatrix, ALargeSquareNeedsNoLabels) {
  const std::string rows = "0 1 0 0 0\n1 0 1 0 0\n0 1 0 0 0\n0 0 0 0 0\n0 0 0 0 0\n";
  EXPECT_EQ(contacts_in(rows), "1>2 2>3 3> 4> 5>");
  EXPECT_EQ(contacts_in("a b c d e\n" + rows), "a>b b>c c> d> e>");
  EXPECT_EQ(contacts_in("0 1 2 3 4\n" + rows), "0>1 1>2 2> 3> 4>");
}

TEST(AdjacencyMatrix, ATableThatMayBeAnEdgeListNeedsTheFormat) {
  const char* square = "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n";
  const char* crossed = "who,di,ed,flo\nal,1,0,0\nbo,0,1,0\ncy,0,0,1\ndi,0,1,0\n";
  expect_refusals({{square, "(4 people and 4 contacts): --set model.format=adjacency-matrix"},
                   {square, "(2 people and 1 contact): --set model.from_column=1"},
                   {crossed, "(6 people and 4 contacts): --set model.format=adjacency-matrix"},
                   {",al,bo\nal,0,x\nbo,1,0\n", "g.csv:2: 'x' is not a number"}});
  EXPECT_EQ(contacts_in(square, {.format = TableFormat::adjacency_matrix}), "1>2,3 2>3 3>4 4>");
  EXPECT_EQ(contacts_in(square, {"1", "2"}), "0>1 1>");
  EXPECT_EQ(contacts_in("from,to,kg\n1,2,3\n2,3,1\n3,1,2\n"), "1>2,3 2>3 3>");
}

TEST(AdjacencyList, IsKnownByTheStampOfNetworkXOrByTheFormat) {
  const std::string rows = "1 2 3\n2 3\n3\n4\n";
  EXPECT_EQ(contacts_in("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n" + rows), "1>2,3 2>3 3> 4>");
  EXPECT_EQ(contacts_in(rows, {.format = TableFormat::adjacency_list}), "1>2,3 2>3 3> 4>");
  expect_refusals({{rows, "set format to adjacency-list"}});
}

}  // namespace
}  // namespace weft::models::epidemic
