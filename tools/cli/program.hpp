#pragma once

#include <memory>
#include <string>
#include <vector>

#include <weft/model.hpp>

namespace weft::detail {

class ProcessGroup;

struct ProgramModel {
  std::string name;
  std::string summary;
  std::unique_ptr<Model> (*make)();
};

// The weft program, or a user's: the same commands over different models.
struct Program {
  std::string name;
  std::string example_model;  // stands in where a config is written without knowing its model
  std::vector<ProgramModel> models;
  ProcessGroup* group = nullptr;  // the ranks that it was started as; set by run_program
};

enum ExitCode { exit_done = 0, exit_failed = 1, exit_bad_input = 2, exit_interrupted = 130 };

// Carries out a command line, reports any error, and returns the exit code.
int run_program(const Program& program, int argc, const char* const* argv);

}  // namespace weft::detail
