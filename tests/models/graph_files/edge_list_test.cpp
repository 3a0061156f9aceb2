#include <gtest/gtest.h>

#include <tuple>

#include <fmt/format.h>

#include "models/graph_files/reading.hpp"
#include "support/paths.hpp"

namespace weft::models::epidemic {
namespace {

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
           "\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n\"3\",3,4\n",
           "\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 3 4\n",
           "\"from\" \"to\" \"kg\"\n\"7\" 1 2 5\n\"3\" 2 3 5\n\"4\" 3 4 9\n",
           ",0,1\n0,1,2\n1,2,3\n2,3,4\n",
           ",Unnamed: 0,x,y\n0,0,1,2\n1,1,2,3\n2,2,3,4\n",
           ",,1,2\n,,2,3\n,,3,4\n",
           "1,2,{'a': 1, 'b': 2}\n2,3,{}\n3,4,{'a': 1, 'b': 2}\n",
           ("Source,Target,Type,Id,Label,Weight\n1,2,Undirected,0,,1\n2,3,Undirected,1,,1\n3,4,"
            "Undirected,2,,1\n"),
           "age1,age2,id1,id2\n30,40,1,2\n40,50,2,3\n50,60,3,4\n",
           "4 4 3\n2 1\n3 2\n4 3\n",
           "4\n3\n1 2\n2 3\n3 4\n",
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
           "V1,V2\nal,bo\nbo,cy d\n",
           "0,1\nal,bo\nbo,cy d\n",
           "patient,close contact\nal,bo\nbo,cy d\n",
           "from\tto\n1\tal\tbo\n2\tbo\tcy d\n",
           "\"\";\"wer\";\"wen\"\n\"1\";\"al\";\"bo\"\n\"2\";\"bo\";\"cy d\"\n",
           "al,bo\nbo,cy d\ncy\u00A0 d,\u200Bbo\n",
           "who,whom,hours\nal,bo,1.5\nbo,cy d,2\n",
       }) {
    EXPECT_EQ(contacts_in(text), "al>bo bo>cy d cy d>") << text;
  }
}

TEST(EdgeList, PeopleNamedLikeAHeaderStayPeople) {
  EXPECT_EQ(contacts_in("u v\nv w\n"), "u>v v>w w>");
  EXPECT_EQ(contacts_in("a b\nc d\n"), "a>b b> c>d d>");
  EXPECT_EQ(contacts_in("id1,id2\nid3,id4\n"), "id1>id2 id2> id3>id4 id4>");
  EXPECT_EQ(contacts_in("v1,v2\nv3,v4\n"), "v1>v2 v2> v3>v4 v4>");
  EXPECT_EQ(graph_in("Person 1,Person 2\nPerson 3,Person 4\nPerson 4,Person 5\n").graph.people(),
            5U);
}

TEST(EdgeList, NodesThatAreTuplesAreOneCell) {
  EXPECT_EQ(contacts_in("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n"),
            "(0, 0)>(0, 1) (0, 1)>(1, 1) (1, 1)>");
}

TEST(EdgeList, ALineOfSizesCountsThePeopleWithNoContact) {
  EXPECT_EQ(contacts_in("5 2\n0 1\n1 2\n", {.header = true}), "0>1 1>2 2> 3> 4>");
  EXPECT_EQ(contacts_in("4 4 2\n1 2\n2 3\n"), "1>2 2>3 3> 4>");
}

TEST(EdgeList, TheReadingSaysHeaderColumnsAndCounts) {
  EXPECT_EQ(
      graph_in("\"from\" \"to\"\n\"1\" \"Ann\" \"Bob\"\n\"2\" \"Bob\" \"Cy\"\n").reading,
      "g.csv is read as an edge list separated by spaces, with a header on line 1, row numbers, "
      "and people in columns 2 (from) and 3 (to): 3 people and 2 contacts");
  EXPECT_EQ(graph_in("1;2\n").reading,
            "g.csv is read as an edge list separated by semicolons, with no header and people in "
            "columns 1 and 2: 2 people and 1 contact");
}

TEST(EdgeList, AFileWithTwoReadingsIsRefusedWithBoth) {
  const auto columns = [](int from, int to, int people, int contacts) {
    return fmt::format(
        "({} people and {} contacts): --set model.from_column={} --set model.to_column={}", people,
        contacts, from, to);
  };
  const auto header = [](bool is_header, int people, int contacts) {
    return fmt::format("({} people and {} contacts): --set model.header={}", people, contacts,
                       is_header);
  };
  const std::tuple<const char*, std::string, std::string> cases[] = {
      {"1,1,4,17\n1,2,5,9\n1,3,4,18\n2,1,5,45\n2,2,5,12\n3,3,5,7\n", columns(2, 3, 5, 5),
       columns(1, 2, 3, 2)},
      {"100 1 2\n120 2 3\n", columns(2, 3, 3, 2), columns(1, 2, 4, 2)},
      {"time,x,y\n1,2,3\n2,3,4\n", columns(2, 3, 3, 2), columns(1, 2, 3, 2)},
      {"0,1,2\n1,2,3\n2,3,4\n3,4,1\n", columns(2, 3, 4, 4), columns(1, 2, 5, 4)},
      {"1,al,bo\n2,cy,di\n", columns(2, 3, 4, 2), columns(1, 2, 4, 2)},
      {"al knows bo\nbo knows cy\n", columns(1, 3, 3, 2), columns(1, 2, 3, 2)},
      {"20 7 8 A A\n20 8 9 A B\n40 9 7 B A\n", columns(2, 3, 3, 3), columns(1, 2, 5, 3)},
      {"from to\n1 2 5\n2 3 7\n", columns(2, 3, 4, 2), columns(1, 2, 3, 2)},
      {"boy,girl,age1,age2\n1,2,9,8\n3,4,9,7\n", columns(1, 2, 4, 2), columns(3, 4, 3, 2)},
      {"6 5\n0 1\n1 2\n2 3\n3 4\n4 5\n", header(true, 6, 5), header(false, 7, 6)},
      {"wer,wen\nal,bo\nbo,cy\n", header(true, 3, 2), header(false, 5, 3)},
      {"0,1\n5,6\n6,7\n", header(true, 3, 2), header(false, 5, 3)},
  };
  for (const auto& each : cases) {
    const auto read = [&] { graph_in(std::get<0>(each)); };
    EXPECT_TRUE(test::is_refused(read, std::get<1>(each)));
    EXPECT_TRUE(test::is_refused(read, std::get<2>(each)));
  }
}

// Times and ids run over the same range, so that only the whole file shows which is which.
TEST(EdgeList, ALongLogWithTimesFirstIsToldFromASortedListWithWeights) {
  Random random(3);
  std::string log;
  std::string weighted;
  for (int row = 0; row < 3000; ++row) {
    const int first = row / 30;
    const int person = random.below(100);
    log += fmt::format("{},{},{}\n", first, person, (person + 1 + random.below(99)) % 100);
    weighted += fmt::format("{},{},{}\n", first, person, 1 + random.below(5));
  }
  EXPECT_TRUE(test::is_refused([&] { graph_in(log); }, "column 1 may not hold people"));
  EXPECT_EQ(graph_in(weighted).graph.people(), 100U);
}

TEST(EdgeList, ConfigNamesColumnsHeaderAndExactIds) {
  EXPECT_EQ(contacts_in("Log\nat,x,y\n9,1,2\n", {"X", "y", {}, false}), "1>2 2>");
  EXPECT_EQ(contacts_in("9 1 2\n9 2 3\n", {"2", "3", {}, false}), "1>2 2>3 3>");
  EXPECT_EQ(contacts_in("who,whom\nal,bo\n", {"", "", true, false}), "al>bo bo>");
  EXPECT_EQ(contacts_in("to,from\nal,bo\n", {"", "", false, false}), "al>bo bo> to>from from>");
  EXPECT_EQ(graph_in("7 07\n7 x\n7 X\n1 7\n", {"", "", {}, true}).graph.people(), 5U);
}

TEST(EdgeList, OneIdMayBeSpeltInSeveralWays) {
  EXPECT_EQ(canonical("ZOÉ"), canonical("zoe\xCC\x81"));
  EXPECT_EQ(canonical("Ａｎｎ"), "ann");
  EXPECT_NE(canonical("Zoé"), canonical("Zoe"));
  EXPECT_EQ(graph_in("1 18446744073709551615\n1 18446744073709551614\n").graph.people(), 3U);
}

TEST(EdgeList, EveryGuessIsAWarning) {
  const std::pair<const char*, const char*> cases[] = {
      {"0,1\n1,2\n", "g.csv:1: 0 and 1 are read as people"},
      {",x\n0,5\n1,6\n", "g.csv:1: column 1 has no name"},
      {"al,5\nbo,6\nal,6\n", "g.csv:1: each row has a name and a number"},
      {"wer,wen\nal,bo\n", "g.csv:1: 'wer' and 'wen' are read as people"},
      {"al,bo\nBo,cy\n", "g.csv:2: 'Bo' is read as 'bo'"},
      {"1 2 3\n2 3 1\n", "g.csv:1: the people are taken from columns 1 and 2 of 3"},
      {"al,bo\n#cy,bo\nbo,di\n", "g.csv:2: skipped as a comment"},
      {"al,bo\nbo,NA\n", "g.csv:2: 'NA' is read as one person"},
      {"Title\n1 2\n", "g.csv:1: skipped 1 line(s) as a title"}};
  for (const auto& [text, warning] : cases) {
    const std::vector<std::string> warnings = graph_in(text).warnings;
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
      {"4 4 9\n2 1\n3 2\n4 3\n", "g.csv:2: has 2 column(s)"},
      {"u,v\n#N/A,2\n2,3\n", "g.csv:2: column 1 names nobody"},
      {"al,1.5\nbo,2.5\nal,3.5\n", "g.csv:1: one of columns 1 and 2 holds fractions"},
      {"1,2\n2,3\n3,1.23E+11\n", "g.csv:3: '1.23E+11' is not a whole number"},
      {"a -- b\nb -- c\n", "g.csv:1: column 2 has an arrow"},
  };
  for (const auto& bad : cases) {
    EXPECT_TRUE(test::is_refused([&] { graph_in(bad.first); }, bad.second));
  }
  const auto wrong_names = [] { graph_in("a,b\n1,2\n", {"x", "y", {}, false}); };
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
    const Population population = read_graph_file(TextFile(folder + name));
    EXPECT_EQ(population.graph.people(), people) << name;
    EXPECT_EQ(population.graph.contacts(), contacts) << name;
    EXPECT_EQ(population.warnings, std::vector<std::string>{}) << name;
  }
}

}  // namespace
}  // namespace weft::models::epidemic
