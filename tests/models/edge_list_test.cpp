#include "epidemic/edge_list.hpp"

#include <gtest/gtest.h>

#include <tuple>

#include "epidemic/spelling.hpp"
#include "models/input_fault.hpp"
#include "support/paths.hpp"

namespace weft::models::epidemic {
namespace {

Population population_of(std::string text, const TableOptions& options = {}) {
  return read_edge_list(TextFile::from_bytes("g.csv", std::move(text)), options);
}

// Each person, with their contacts that come later: "1>2,3 2>3 3>".
std::string contacts_in(std::string text, const TableOptions& options = {}) {
  const Population population = population_of(std::move(text), options);
  std::string list;
  for (ObjectId person = 0; person < population.graph.people(); ++person) {
    list += (person == 0 ? "" : " ") + canonical(population.id_of(person)) + ">";
    for (const ObjectId other : population.graph.neighbours(person)) {
      if (other > person)
        list += (list.back() == '>' ? "" : ",") + canonical(population.id_of(other));
    }
  }
  return list;
}

TEST(EdgeList, EveryUsualFormOfNumberedPeopleGivesTheSameGraph) {
  for (const char* text : {
           "1 2\n2 3\n3 4\n",
           "3 4\r2 1\r1 2\r2 2\r2 3",
           "# a comment\n% another\n\n 1 \t 2\n2\t3 # why\n3 4\n",
           "1\t2\n2 3\n3\t4\n",
           "u,v\n1,2\n2,3\nu,v\n3,4\n",
           "My contacts\n\nwho;whom\n1;2\n2;3\n3;4\n;\n",
           "sep=;\n\"1\";\"2\"\n\"2\";\"3\"\n\"3\";\"4\"\n",
           "Exported:,2024\nSource,Target,kg\n(id),(id),(kg)\n1,2,5\n2,3,\n3,4,5\n",
           "1, 2,\n2, 3,\n3, 4,\n",
           "1.000000e+00 2.000000e+00\n2e+00 3\n3 4\n",
           "```csv\n1,2\n2,3\n3,4\n```\n",
           "1.0|2.0\n02|3\n3|4\n",
           "1 2 0,5\n2 3 1,5\n3 4 2,5\n",
           "1 2 {'a': 1, 'b': 2}\n2 3 {}\n3 4 {'a': 1, 'b': 2}\n",
           "time,to_id,from_id\n1,2,1\n1,3,2\n2,4,3\n",
           "# t i j\n1 1 2\n1 2 3\n2 3 4\n",
           "node1,node2,note\n1,2,\"a, \"\"b\"\"\nc\"\n2,3,\n3,4,d\n",
           "%%MatrixMarket matrix coordinate real general\n% c\n4 4 3\n2 1 .5\n3 2 1\n4 3 1\n",
       }) {
    EXPECT_EQ(contacts_in(text), "1>2 2>3 3>4 4>") << text;
  }
}

TEST(EdgeList, EveryUsualFormOfNamedPeopleGivesTheSameGraph) {
  for (const char* text : {
           "al,bo\nbo,cy d\n",
           "al bo\nbo \"cy d\"\n",
           "Our club\nFROM\tTO\nAl\tBo\nBO\tCy D\n",
           "Our club\nal;bo\nbo;cy d\n",
           "person_a, person_b\nal, bo\nbo, cy d\n",
           "who,whom,hours\nal,bo,1.5\nbo,cy d,2\n",
       }) {
    EXPECT_EQ(contacts_in(text), "al>bo bo>cy d cy d>") << text;
  }
}

TEST(EdgeList, PeopleNamedLikeAHeaderStayPeople) {
  EXPECT_EQ(contacts_in("u v\nv w\n"), "u>v v>w w>");
  EXPECT_EQ(contacts_in("a b\nc d\n"), "a>b b> c>d d>");
  EXPECT_EQ(contacts_in("id1,id2\nid3,id4\n"), "id1>id2 id2> id3>id4 id4>");
}

TEST(EdgeList, ConfigNamesColumnsHeaderAndExactIds) {
  EXPECT_EQ(contacts_in("Log\nat,x,y\n9,1,2\n", {"X", "y", {}, false}), "1>2 2>");
  EXPECT_EQ(contacts_in("9 1 2\n9 2 3\n", {"2", "3", {}, false}), "1>2 2>3 3>");
  EXPECT_EQ(contacts_in("who,whom\nal,bo\n", {"", "", true, false}), "al>bo bo>");
  EXPECT_EQ(contacts_in("to,from\nal,bo\n", {"", "", false, false}), "al>bo bo> to>from from>");
  EXPECT_EQ(population_of("7 07\n7 x\n7 X\n1 7\n", {"", "", {}, true}).graph.people(), 5U);
}

TEST(EdgeList, OneIdMayBeSpeltInSeveralWays) {
  EXPECT_EQ(canonical("ZOÉ"), canonical("zoe\xCC\x81"));
  EXPECT_EQ(canonical("Ａｎｎ"), "ann");
  EXPECT_NE(canonical("Zoé"), canonical("Zoe"));
  EXPECT_EQ(population_of("1 18446744073709551615\n1 18446744073709551614\n").graph.people(), 3U);
}

TEST(EdgeList, EveryGuessIsAWarning) {
  const std::pair<const char*, const char*> cases[] = {
      {"who,whom\nal,bo\nbo,cy\n", "g.csv:1: 'who' and 'whom' are read as people"},
      {"al,bo\nBo,cy\n", "g.csv:2: 'Bo' is read as 'bo'"},
      {"1 2 3\n2 3 1\n", "g.csv:1: the people are taken from the first two of 3 columns"},
      {"al,bo\n#cy,bo\nbo,di\n", "g.csv:2: skipped as a comment"},
      {"al,bo\nbo,NA\n", "g.csv:2: 'NA' is read as one person"},
      {"Title\n1 2\n", "g.csv:1: skipped 1 line(s) as a title"}};
  for (const auto& [text, warning] : cases) {
    const std::vector<std::string> warnings = population_of(text).warnings;
    ASSERT_EQ(warnings.size(), 1U) << text;
    EXPECT_TRUE(warnings[0].starts_with(warning)) << warnings[0];
  }
}

TEST(EdgeList, FaultsAndAmbiguitiesAreRefusedByLine) {
  const std::pair<const char*, const char*> cases[] = {
      {"", "g.csv: has no contacts"},
      {"from,to\n", "g.csv: has no contacts"},
      {"from,to\nfrom,to\n", "g.csv: has no contacts"},
      {"1 2\n2 3\n3", "g.csv:3: has 1 column(s)"},
      {"1,2\n2,3\n,4\n", "g.csv:3: column 1 names nobody"},
      {"1,2\n2,x\n3,4\n4,5\n", "g.csv:2: 'x' is not a whole number"},
      {"1,x\n2,3\n3,4\n", "g.csv:1: 'x' is not a whole number"},
      {"al,bo\nbo,Lee, cy\n", "g.csv:2: has 3 column(s)"},
      {"al,bo\n\"bo,cy\ncy,al\n", "g.csv:2: a quote is not closed"},
      {"4 4 3\n2 1\n3 2\n4 3\n", "g.csv:2: has 2 column(s)"},
      {"100 1 2\n120 2 3\n", "g.csv:1: column 1 does not seem to hold people"},
      {"time,x,y\n1,1,2\n2,2,3\n", "g.csv:2: column 1 does not seem to hold people"},
      {"u,v\n#N/A,2\n2,3\n", "g.csv:2: column 1 names nobody"},
      {"al,1.5\nbo,2.5\nal,3.5\n", "g.csv:1: one of the first two columns holds fractions"},
      {"1,2\n2,3\n3,1.23E+11\n", "g.csv:3: '1.23E+11' is not a whole number"},
      {"a -- b\nb -- c\n", "g.csv:1: column 2 has an arrow"},
      {"%%MatrixMarket matrix\n3 3 2\n2 1\n", "g.csv:2: promises 2 entries, but 1 follow"},
      {"%%MatrixMarket matrix\n3 3 1\n4 1\n", "g.csv:3: column 1 should be a whole number"},
      {"%%MatrixMarket matrix\n3 4 1\n2 1\n", "g.csv:2: a matrix of contacts must be square"},
      {"%%MatrixMarket matrix\n999999999 999999999 0\n", "g.csv:2: column 1 should be"}};
  for (const auto& bad : cases) {
    EXPECT_TRUE(test::is_refused([&] { population_of(bad.first); }, bad.second));
  }
  const auto wrong_names = [] { population_of("a,b\n1,2\n", {"x", "y", {}, false}); };
  EXPECT_TRUE(test::is_refused(wrong_names, "no header has the columns x and y"));
}

TEST(EdgeList, PublishedGraphsHaveTheirPublishedCounts) {
  const std::string folder = test::shared_path("data/graphs/");
  if (folder.empty()) GTEST_SKIP() << "the published graphs are absent";
  const std::tuple<const char*, ObjectId, std::size_t> graphs[] = {
      {"CA-GrQc.txt", 5242, 14484},
      {"email-Eu-core.txt", 1005, 16064},
      {"facebook_combined.txt", 4039, 88234},
      {"karate.mtx", 34, 78}};
  for (const auto& [name, people, contacts] : graphs) {
    const Population population = read_edge_list(TextFile(folder + name));
    EXPECT_EQ(population.graph.people(), people) << name;
    EXPECT_EQ(population.graph.contacts(), contacts) << name;
    EXPECT_EQ(population.warnings, std::vector<std::string>{}) << name;
  }
}

}  // namespace
}  // namespace weft::models::epidemic
