#include "cli/examples.hpp"

#include <filesystem>
#include <system_error>

#include <fmt/format.h>

namespace weft::detail {

std::string or_installed_example(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!path.starts_with("config/") || fs::exists(path, error) || error) return path;

  const fs::path prefix = fs::read_symlink("/proc/self/exe", error).parent_path().parent_path();
  const fs::path example = prefix / "share/weft" / path;
  if (error || !fs::exists(example, error)) return path;
  fmt::print(stderr, "weft: using the installed example {}\n", example.string());
  return example.string();
}

}  // namespace weft::detail
