#include "cli/survey.hpp"

#include <filesystem>
#include <set>

#include <weft/text_file.hpp>

#include "catalog.hpp"
#include "cli/expectations.hpp"
#include "config/options.hpp"
#include "job/job.hpp"
#include "packet/packet.hpp"
#include "queueing/queueing.hpp"
#include "support/paths.hpp"

namespace weft::cli_test {

class Demanding : public Model {
  void build(Builder& /*builder*/, Parameters& parameters) override {
    const std::string path = parameters.require_path("map");
    if (parameters.require<int>("size", "", {5, 9}) != 5) return;
    for (Parameters& road : parameters.sections("roads")) {
      road.require<double>("length");
      road.fail("length", "is too short");
    }
    parameters.section("car").get("speed", 1.0);
    const TextFile map(path);
  }
};

TEST(Survey, MissingParametersAndFailuresDoNotCutTheListShort) {
  const auto make = []() -> std::unique_ptr<Model> { return std::make_unique<Demanding>(); };
  std::string keys;
  for (const auto& info : detail::survey_parameters({"", "", make}).parameters)
    keys += info.key + " ";
  EXPECT_EQ(keys, "map size roads car car.speed roads[].length ");
}

TEST(Survey, ModelsListsEachModelAndItsParameters) {
  const std::string list = run_weft({"models"}).out;
  for (const models::Entry& entry : models::catalog()) {
    EXPECT_TRUE(holds(list, std::string(entry.summary)));
    EXPECT_TRUE(holds(run_weft({"models", std::string(entry.name)}).out, "\nParameters"));
  }
  EXPECT_TRUE(holds(run_weft({"models", "phold"}).out, "a number from 0 to 1; default: 0.1\n"));
}

// The keys, given or defaulted, of the items of `list` in all of the bundled configs that have it.
std::set<std::string> item_keys(Model&& model, const std::string& list) {
  std::set<std::string> keys;
  for (const auto& file :
       std::filesystem::recursive_directory_iterator(test::source_path("config"))) {
    if (file.path().extension() != ".json") continue;
    detail::Document document = detail::Document::from_file(file.path());
    if (detail::find_dotted(document.root(), "model." + list) == nullptr) continue;
    const detail::Job job(detail::read_config(std::move(document)), model);
    for (const Json::Value& item : job.parameters()[list]) {
      for (const std::string& key : item.getMemberNames()) keys.insert(key);
    }
  }
  EXPECT_GT(keys.size(), 5U);
  return keys;
}

TEST(Survey, ModelsListsTheKeysOfNodesAndModules) {
  const std::string queueing = run_weft({"models", "queueing"}).out;
  for (const std::string& key : item_keys(models::Queueing(), "nodes")) {
    EXPECT_TRUE(holds(queueing, "\n        " + key + ": "));
  }
  EXPECT_TRUE(holds(queueing, "erlang: [stages, mean]"));
  const std::string packet = run_weft({"models", "packet"}).out;
  for (const std::string& key : item_keys(models::Packet(), "modules")) {
    EXPECT_TRUE(holds(packet, "\n        " + key + ": "));
  }
  EXPECT_TRUE(holds(packet, "quotient, remainder"));
}

TEST(Survey, TheSchemaHasEverySettingAndTheModelsParameters) {
  const Json::Value schema = run_weft({"schema"}).json();
  const Json::Value& top = schema["properties"];
  for (const detail::Option& option : detail::options()) {
    const std::string section(option.section());
    EXPECT_TRUE(
        (section.empty() ? top : top[section]["properties"]).isMember(std::string(option.name())))
        << option.key;
  }
  EXPECT_EQ(schema["additionalProperties"], false);
  EXPECT_EQ(top["time_warp"]["properties"]["state_period"]["anyOf"][1]["enum"][0], "adaptive");
  Json::Value phold;
  for (const Json::Value& branch : top["model"]["allOf"]) {
    if (branch["if"]["properties"]["name"]["const"] == "phold") phold = branch;
  }
  EXPECT_EQ(phold["then"]["properties"]["objects"]["default"], 1024);
  EXPECT_EQ(phold["then"]["properties"]["remote"]["maximum"], 1);
}

}  // namespace weft::cli_test
