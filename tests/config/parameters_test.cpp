#include <weft/parameters.hpp>

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "config/json_text.hpp"
#include "config/parameter_section.hpp"
#include "support/refusal.hpp"

namespace weft::parameters_test {

using test::refusal_of;

// A model section with the given members.
struct Given {
  explicit Given(const std::string& members)
      : section(detail::ParameterSection::of_model(std::make_shared<detail::Document>(
            detail::Document::from_text("c.json", "{\"model\": {" + members + "}}", "/dir")))),
        parameters(section) {}

  std::string as_used() const { return detail::format_json_line(section->as_used()); }
  std::string unread() const {
    return refusal_of([&] { section->refuse_unread(); });
  }

  std::shared_ptr<detail::ParameterSection> section;
  Parameters parameters;
};

TEST(Parameters, EachTypeIsReadExactly) {
  Given given(R"("b": true, "i": -9007199254740993, "u": 18446744073709551615, "e": 1e3, "d": 0.1,
                 "s": "x", "l": [1, 2.0], "m": [true, false], "c": "two", "p": "a/f")");
  Parameters& parameters = given.parameters;
  EXPECT_TRUE(parameters.require<bool>("b"));
  EXPECT_EQ(parameters.require<std::int64_t>("i"), -9007199254740993);
  EXPECT_EQ(parameters.require<std::uint64_t>("u"), UINT64_MAX);
  EXPECT_EQ(parameters.get("e", 0), 1000);
  EXPECT_EQ(parameters.find<double>("d"), 0.1);
  EXPECT_EQ(parameters.get<std::string>("s", "y"), "x");
  EXPECT_EQ(parameters.require<std::vector<int>>("l"), (std::vector{1, 2}));
  EXPECT_EQ(parameters.require<std::vector<bool>>("m"), (std::vector{true, false}));
  EXPECT_EQ(parameters.choice("c", {"one", "two"}), "two");
  EXPECT_EQ(parameters.require_path("p"), "/dir/a/f");
  EXPECT_EQ(given.unread(), "accepted");
}

TEST(Parameters, DefaultsAreRecordedIfAConfigCouldHoldThem) {
  Given given(R"("unset": null)");
  Parameters& parameters = given.parameters;
  EXPECT_EQ(parameters.get("i", -3), -3);
  EXPECT_EQ(parameters.get("forever", never), never);
  EXPECT_EQ(parameters.get("sentinel", 0, "", positive), 0);
  EXPECT_EQ(parameters.get<std::vector<double>>("l", {0.5}), std::vector{0.5});
  EXPECT_EQ(parameters.choice("c", {"one", "two"}), "one");
  EXPECT_FALSE(parameters.section("inner").get("b", false));
  EXPECT_EQ(parameters.find<int>("unset"), std::nullopt);
  EXPECT_EQ(parameters.find_path("p"), std::nullopt);
  EXPECT_TRUE(parameters.sections("items").empty());
  EXPECT_EQ(given.as_used(), R"({"c": "one", "i": -3, "inner": {"b": false}, "l": [0.5]})");
}

TEST(Parameters, AWrongValueIsRefusedWithItsLineAndKey) {
  Parameters parameters = Given("\"n\": 300,\n\"z\": 0,\n\"l\": [1,\n\"x\"]").parameters;
  EXPECT_EQ(refusal_of([&] { parameters.require<std::uint8_t>("n"); }),
            "c.json:1: model.n must be a whole number from 0 to 255, not 300");
  EXPECT_EQ(refusal_of([&] { parameters.require<double>("z", "", positive); }),
            "c.json:2: model.z must be a number above 0, not 0");
  EXPECT_EQ(refusal_of([&] { parameters.require<std::string>("z"); }),
            "c.json:2: model.z must be text, not 0");
  EXPECT_EQ(refusal_of([&] { parameters.require<std::vector<int>>("l"); }),
            "c.json:4: model.l[1] must be a whole number, not \"x\"");
  EXPECT_EQ(refusal_of([&] { parameters.sections("l"); }),
            "c.json:3: model.l[0] must be a section {...}, not 1");
  EXPECT_EQ(refusal_of([&] { parameters.fail("z", "is odd"); }), "c.json:2: model.z is odd");
}

TEST(Parameters, AMissingParameterPointsToItsMisspelling) {
  Parameters parameters = Given("\n\"netlst\": \"f\"").parameters;
  EXPECT_EQ(refusal_of([&] { parameters.require_path("netlist"); }),
            "c.json:2: model.netlist is required: a file's path; you wrote netlst, did you mean "
            "netlist?");
  EXPECT_EQ(refusal_of([&] { parameters.require<int>("size", "Cells"); }),
            "c.json:1: model.size is required: a whole number (Cells)");
}

TEST(Parameters, AKeyNeverReadIsRefusedAtAnyDepth) {
  Given given("\"name\": \"m\", \"nodes\": [{\"jobs\": 1},\n{\"jbos\": 2}]");
  EXPECT_EQ(given.parameters.kind("nodes"), Parameters::Kind::list);
  EXPECT_EQ(given.parameters.keys(), std::vector<std::string>{"nodes"});
  EXPECT_EQ(given.unread(),
            "c.json:1: model.nodes is not a parameter that the model reads; here it reads name");
  for (Parameters& node : given.parameters.sections("nodes")) node.get("jobs", 0);
  EXPECT_EQ(
      given.unread(),
      "c.json:2: model.nodes[1].jbos is not a parameter that the model reads; did you mean jobs?");
  given.parameters.sections("nodes")[1].require<int>("jbos");
  EXPECT_EQ(given.unread(), "accepted");
}

}  // namespace weft::parameters_test
