#include "cli/survey.hpp"

#include <exception>
#include <set>

#include "core/settings.hpp"
#include "modelling/blueprint.hpp"

namespace weft::detail {
namespace {

void build_for_survey(const ProgramModel& entry, ParameterSurvey& survey) {
  const auto empty = std::make_shared<const Document>(Document::from_text({}, "{}"));
  const std::unique_ptr<Model> model = entry.make();
  Blueprint blueprint(Settings{}.seed);
  Builder builder(blueprint);
  Parameters parameters(ParameterSection::of_model(empty, &survey));
  try {
    model->build(builder, parameters);
  } catch (const std::exception&) {
    return;  // a stand-in for a required parameter, such as an empty path, often makes it fail
  }
}

}  // namespace

ParameterSurvey survey_parameters(const ProgramModel& model) {
  // An empty item shows what a list's items take, but the model may well give up at it.
  ParameterSurvey survey;
  build_for_survey(model, survey);
  survey.enter_lists = true;
  build_for_survey(model, survey);

  std::set<std::string> seen;
  std::vector<ParameterInfo> distinct;
  for (const ParameterInfo& info : survey.parameters) {
    if (seen.insert(info.key).second) distinct.push_back(info);
  }
  survey.parameters = std::move(distinct);
  return survey;
}

}  // namespace weft::detail
