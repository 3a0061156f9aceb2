#include <gtest/gtest.h>

#include <fmt/format.h>

#include "models/graph_files/reading.hpp"

namespace weft::models::epidemic {
namespace {

bool has_boost_graph() { return contacts_in("graph {a}").find("without") == std::string::npos; }

std::string graphml_with(std::string_view body) {
  return fmt::format(
      "<?xml version='1.0'?>\n<graphml>\n<key id='n' attr.name='name'/>"
      "<key id='l' for='node' attr.name='label'/>\n"
      "<graph edgedefault='directed'>\n{}</graph></graphml>\n",
      body);
}

TEST(Dot, EveryUsualFormGivesTheSameGraph) {
  if (!has_boost_graph()) GTEST_SKIP() << "built without Boost.Graph";
  for (const char* text : {
           "graph G {\n a -- b;\n b -- c;\n d;\n}",
           "/* made\nby hand */ strict DiGraph \"a {\" { // why\n a -> b -> c\n  # more\n d }",
           ("graph { node [shape=box color=red]; b -- {a c} [w=1e-05; x=\"]\"]; \"d\" "
            "[label=<<b>x</b>>] }"),
           "graph { rankdir=LR subgraph cluster { a:n -- b } c -- b d }",
           "graph {\n0 [\nname=d\nx=1\n];1 [name=c];2 [name=b];3 [name=a];\n1 -- 2; 2 -- 3}",
       }) {
    EXPECT_EQ(contacts_in(text), "a>b b>c c> d>") << text;
  }
  EXPECT_EQ(graph_in("graph { Zoé -- a; a -- A; -1 -- 1.5 }").ids,
            (std::vector<std::string>{"A", "a", "-1", "1.5", "Zoé"}));
}

TEST(Dot, FaultsAreRefusedByLine) {
  if (!has_boost_graph()) GTEST_SKIP() << "built without Boost.Graph";
  expect_refusals({
      {"graph {\na -- b\nb -> c\nc -- d\n}", "g.csv:3: is not valid DOT: Using -> in undirected"},
      {"graph {\na -- b\nb --", "g.csv:3: '}' is missing"},
      {"graph {\na -- \"b\n}", "g.csv:2: a string is not closed"},
      {"graph {\n{a -- b} -- c }", "g.csv:2: a subgraph at the end of an edge"},
      {"graph {\nc -- subgraph s {a -- b} }", "g.csv:2: a subgraph at the end of an edge"},
      {"graph " + std::string(100'000, '{'), "g.csv:1: subgraphs nest more than 100 deep"},
      {"graph {}", "g.csv: has no people"},
  });
}

TEST(Graphml, NodesGoByIdAndEdgesMayHaveAnyDirection) {
  if (!has_boost_graph()) GTEST_SKIP() << "built without Boost.Graph";
  const std::string text = graphml_with(
      "<!-- <node id='x'/> --><edge source='a&amp;' target=\"b'\" directed='false'/>\n"
      "<node id = \"b'\"><data key='l'>Bo</data></node><node\nid='a&amp;'/><node id='c'/>"
      "<edge source='c' target=\"b'\"><data key='w'>1</data></edge><node id='d'/>");
  EXPECT_EQ(contacts_in(text), "c>b' d> a&>b' b'>");
  EXPECT_EQ(graph_in(text).find("bo", false), 3U);
}

TEST(Graphml, NodesThatAllHaveNamesGoByThem) {
  if (!has_boost_graph()) GTEST_SKIP() << "built without Boost.Graph";
  const std::string text = graphml_with(
      "<node id='n0'><data key='n'>bo</data></node><node id='n1'><data key='n'>al</data></node>"
      "<edge source='n0' target='n1'/>");
  EXPECT_EQ(contacts_in(text), "al>bo bo>");
  EXPECT_EQ(graph_in(text).find("n0", true), 1U);
}

TEST(Graphml, FaultsAreRefusedByLine) {
  if (!has_boost_graph()) GTEST_SKIP() << "built without Boost.Graph";
  std::string deep;
  for (int i = 0; i < 200; ++i) deep += "<a>";
  expect_refusals({
      {graphml_with("<node id='a'/>\n<edge source='a' target='b'/>"),
       "g.csv:6: an edge ends at 'b'"},
      {graphml_with("<node/>"), "g.csv:5: the attribute id is missing"},
      {graphml_with("<node id='a'><graph/></node>"), "g.csv:5: a second or nested graph"},
      {graphml_with("<hyperedge/>"), "g.csv:5: a hyperedge"},
      {graphml_with("<node\nid='a'/>\n<desc x/>"), "g.csv:7: is not valid GraphML"},
      {graphml_with(deep), "g.csv:5: elements nest more than 100 deep"},
      {"<graphml><graph>\n<node id='a'/>", "g.csv:2: </graphml> is missing"},
  });
}

}  // namespace
}  // namespace weft::models::epidemic
