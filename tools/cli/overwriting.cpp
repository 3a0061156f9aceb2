#include "cli/overwriting.hpp"

#include <filesystem>
#include <map>

#include <fmt/format.h>

namespace weft::detail {

void refuse_overwriting_inputs(const Job& job, std::string_view flag, const std::string& path) {
  std::map<std::string, std::string> inputs = job.input_files();
  inputs["the config"] = job.config().document->file();
  for (const auto& [owner, input] : inputs) {
    std::error_code error;
    if (!std::filesystem::equivalent(path, input, error)) continue;
    throw InputError(
        fmt::format("--{} {}: is the same file as {}; choose another", flag, path, owner));
  }
}

}  // namespace weft::detail
