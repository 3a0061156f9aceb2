#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/help.hpp"
#include "cli/load.hpp"
#include "cli/survey.hpp"
#include "config/json_text.hpp"

namespace weft::detail {
namespace {

std::string presence_of(const ParameterInfo& info) {
  if (info.required) return "required";
  if (info.fallback.isNull()) return "optional";
  if (info.fallback.isNumeric() && !std::isfinite(info.fallback.asDouble())) return "default: none";
  return "default: " + format_json_line(info.fallback);
}

std::string describe_model(const ProgramModel& model) {
  std::string text =
      fmt::format("{}{}{}\n\n", model.name, model.summary.empty() ? "" : ": ", model.summary);
  const ParameterSurvey survey = survey_parameters(model);
  text += survey.parameters.empty() ? "It has no parameters.\n"
                                    : "Parameters, in the config's model section:\n";
  for (const ParameterInfo& info : survey.parameters) {
    text += help_entry(info.key, info.help,
                       fmt::format("{}; {}", info.rule.describe(), presence_of(info)));
  }
  return text;
}

std::string list_models(const Program& program) {
  std::size_t width = 0;
  for (const ProgramModel& model : program.models) width = std::max(width, model.name.size());
  std::string text;
  for (const ProgramModel& model : program.models) {
    text += fmt::format("{:<{}}  {}\n", model.name, width, model.summary);
  }
  return text;
}

int show_models(const Invocation& invocation) {
  const Program& program = invocation.program;
  if (!invocation.operand.empty()) {
    write_output(describe_model(find_model(program, invocation.operand, program.name + ":")));
  } else {
    write_output(program.models.size() == 1 ? describe_model(program.models[0])
                                            : list_models(program));
  }
  return exit_done;
}

}  // namespace

Command models_command() {
  return {"models", "[NAME]", "List the models, or one model's parameters", {}, show_models};
}

}  // namespace weft::detail
