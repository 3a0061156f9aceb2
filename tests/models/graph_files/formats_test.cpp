#include <gtest/gtest.h>

#include "models/graph_files/reading.hpp"

namespace weft::models::epidemic {
namespace {

TEST(GraphFormats, ThoseThatAreNotReadAreRefusedByName) {
  expect_refusals({
      {"% c\n*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2\n",
       "g.csv: is a Pajek file, which is not read; convert it with:"},
      {"graph [\n node [\n id 0\n ]\n]\n", "is a GML file"},
      {"Creator \"igraph\"\nVersion 1\ngraph\n[\n directed 0\n]\n", "is a GML file"},
      {"<?xml version=\"1.0\"?>\n<gexf><graph/></gexf>", "is a GEXF file"},
      {"<!DOCTYPE html>\n<html>404</html>", "is an HTML page"},
      {"{\n \"nodes\": [], \"links\": []}", "is a JSON file"},
      {"4 4\n2 4\n1 3\n2 4\n1 3\n", "is a METIS graph"},
      {"% c\n4 2 011\n5 2 7\n5 1 7 3 9\n5 2 9\n5\n", "for (i = 2; i <= NF; i += 2)"},
      {"3 1\n\n3\n2\n", "is a METIS graph"},
      {"c x\np edge 3 2\ne 1 2\ne 2 3\n", "is a DIMACS file"},
      {"# 0\n1 4\n2 5\n# 1\n2 6\n", "is an LGL file"},
      {"#-c\n# GMT Mon\n# \n0 1\n1 {}\n1 0\n", "is a multiline adjacency list"},
      {"nodedef>name VARCHAR\na\n", "is a GDF file"},
      {"DL n=3\ndata:\n1 2\n", "is a UCINET DL file"},
      {"Id,Label\n0,Ann\n1,Bob\n", "is a table of nodes"},
  });
}

TEST(GraphFormats, AnEdgeListMayStartWithTheirWords) {
  EXPECT_EQ(contacts_in("graph node\nnode edge\n"), "edge>node node>graph graph>");
  EXPECT_EQ(contacts_in("dl p\np c\n"), "c>p p>dl dl>");
  EXPECT_EQ(graph_in("<a> <b>\n<b> <c>\n").graph.people(), 3U);
  EXPECT_EQ(
      contacts_in("4 4\n2 4\n1 3\n2 4\n1 3\n", {.header = false, .format = TableFormat::edge_list}),
      "1>3 2>4 3> 4>");
}

}  // namespace
}  // namespace weft::models::epidemic
