#pragma once

#include <memory>
#include <string>

#include "cli/command.hpp"
#include "job/job.hpp"

namespace weft::detail {

// --set, for a command whose operand is a config.
Flag set_flag();

// Lays each --set over `document`.
void apply_overrides(const Invocation& invocation, Document& document);

// The program's model of that name. Throws InputError, whose message starts with `subject`.
const ProgramModel& find_model(const Program& program, const std::string& name,
                               const std::string& subject);

// A job with the model that it was built from.
struct LoadedJob {
  std::unique_ptr<Model> model;
  Job job;
};

// Checks a config, and builds the model that it names. Throws as Job's constructor does.
LoadedJob load_job(const Program& program, Document document);
// The same for the operand's config, with each --set laid over it.
LoadedJob load_job(const Invocation& invocation);

// Writes what the model warned of as it was built to standard error. A run does so by itself.
void write_warnings(const Job& job);

}  // namespace weft::detail
