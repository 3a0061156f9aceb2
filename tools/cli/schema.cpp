#include <utility>

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/survey.hpp"
#include "config/json_text.hpp"
#include "config/options.hpp"

namespace weft::detail {
namespace {

// The schema of the section that holds a key such as "nodes[].name", and the key's last name.
std::pair<Json::Value&, std::string> enclosing_schema(Json::Value& top, std::string_view key) {
  Json::Value* section = &top;
  for (std::size_t dot = key.find('.'); dot != std::string_view::npos; dot = key.find('.')) {
    const bool in_list = key.substr(0, dot).ends_with("[]");
    section = &(*section)["properties"][std::string(key.substr(0, in_list ? dot - 2 : dot))];
    if (in_list) section = &(*section)["items"];
    key.remove_prefix(dot + 1);
  }
  return {*section, std::string(key)};
}

// It leaves room for other keys and requires none, since what a model reads may depend on what it
// has read.
Json::Value parameters_schema(const ProgramModel& model) {
  const ParameterSurvey survey = survey_parameters(model);
  Json::Value top(Json::objectValue);
  for (const ParameterInfo& info : survey.parameters) {
    const auto [section, name] = enclosing_schema(top, info.key);
    Json::Value& schema = section["properties"][name];
    if (!survey.open_keys.contains(info.key)) schema = info.rule.schema();
    schema["description"] = info.help;
    if (!info.fallback.isNull() && info.rule.accepts(info.fallback))
      schema["default"] = info.fallback;
  }
  return top;
}

Json::Value model_section_schema(const Program& program) {
  Json::Value section;
  section["type"] = "object";
  section["description"] = "The model's name and its parameters";
  section["required"].append("name");
  for (const ProgramModel& model : program.models) {
    section["properties"]["name"]["enum"].append(model.name);
    Json::Value& branch = section["allOf"].append(Json::objectValue);
    branch["if"]["properties"]["name"]["const"] = model.name;
    branch["then"] = parameters_schema(model);
  }
  return section;
}

int print_schema(const Invocation& invocation) {
  Json::Value top;
  top["$schema"] = "http://json-schema.org/draft-07/schema#";
  top["title"] = fmt::format("A config for {}", invocation.program.name);
  top["required"].append("model");
  top["properties"]["$schema"]["type"] = "string";
  top["properties"]["model"] = model_section_schema(invocation.program);
  for (const Option& option : options()) {
    const auto [section, name] = enclosing_schema(top, option.key);
    section["type"] = "object";
    section["additionalProperties"] = false;
    Json::Value& schema = section["properties"][name] = option.rule.schema();
    if (option.computed_default.empty()) {
      schema["description"] = std::string(option.help);
      schema["default"] = option.load({});
    } else {
      schema["description"] = fmt::format("{}. Default: {}", option.help, option.computed_default);
    }
  }
  write_output(format_json(top, {"$schema", "title", "type", "required", "properties"}));
  return exit_done;
}

}  // namespace

Command schema_command() {
  return {"schema", "", "Print the JSON Schema of a config, for editors", {}, print_schema};
}

}  // namespace weft::detail
