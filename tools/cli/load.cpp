#include "cli/load.hpp"

#include <utility>

#include <fmt/format.h>

#include "config/json_text.hpp"
#include "config/spelling.hpp"
#include "job/rank_defaults.hpp"

namespace weft::detail {
namespace {

std::vector<std::string> model_names(const Program& program) {
  std::vector<std::string> names;
  for (const ProgramModel& model : program.models) names.push_back(model.name);
  return names;
}

}  // namespace

Flag set_flag() {
  return {"set", "KEY=VALUE", "Override a setting or parameter; VALUE is JSON or bare text", true};
}

void apply_overrides(const Invocation& invocation, Document& document) {
  for (const std::string& assignment : invocation.values("set")) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) {
      throw InputError(
          fmt::format("--set {}: must be KEY=VALUE, such as --set threads=2", excerpt(assignment)));
    }
    document.set(assignment.substr(0, equals), assignment.substr(equals + 1));
  }
}

const ProgramModel& find_model(const Program& program, const std::string& name,
                               const std::string& subject) {
  for (const ProgramModel& model : program.models) {
    if (model.name == name) return model;
  }
  const std::vector<std::string> names = model_names(program);
  std::string hint = did_you_mean(name, names);
  if (hint.empty()) hint = "; it has " + list_words(names, "and");
  throw InputError(
      fmt::format("{} \"{}\" is not a model of {}{}", subject, excerpt(name), program.name, hint));
}

LoadedJob load_job(const Program& program, Document document) {
  Config config = read_config(std::move(document));
  if (program.group != nullptr) fit_defaults_to_ranks(config, *program.group);
  const Document& source = *config.document;
  const Json::Value* name = find_member(source.root()["model"], "name");
  if (name == nullptr) {
    const Json::Value* section = find_member(source.root(), "model");
    source.fail(section != nullptr ? *section : source.root(),
                "model.name is required: " + list_words(model_names(program), "or"));
  }
  std::unique_ptr<Model> model =
      find_model(program, config.model_name, source.where(*name) + ": model.name").make();
  Job job(std::move(config), *model,
          program.group != nullptr ? program.group->membership() : Membership{});
  return {std::move(model), std::move(job)};
}

LoadedJob load_job(const Invocation& invocation) {
  Document document = Document::from_file(invocation.operand);
  apply_overrides(invocation, document);
  return load_job(invocation.program, std::move(document));
}

void write_warnings(const Job& job) {
  for (const std::string& warning : job.blueprint().warnings()) write_note("warning: " + warning);
}

}  // namespace weft::detail
