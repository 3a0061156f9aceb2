#include "support/paths.hpp"

#include <unistd.h>

namespace weft::test {

std::string source_path(const std::string& relative) { return WEFT_SOURCE_DIR "/" + relative; }

std::string build_path(const std::string& relative) { return WEFT_BINARY_DIR "/" + relative; }

std::string shared_path(const std::string& relative) {
  const std::string path = source_path("../shared/" + relative);
  return access(path.c_str(), R_OK) == 0 ? path : "";
}

}  // namespace weft::test
