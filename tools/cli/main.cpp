#include "catalog.hpp"
#include "cli/program.hpp"

int main(int argc, char** argv) {
  weft::detail::Program program{"weft", "phold", {}};
  for (const weft::models::Entry& entry : weft::models::catalog()) {
    program.models.push_back({std::string(entry.name), std::string(entry.summary), entry.make});
  }
  return weft::detail::run_program(program, argc, argv);
}
